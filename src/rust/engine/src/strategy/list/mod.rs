//! The strategies, in the order in which they are tried. A line of the list names a file of this
//! folder, and the type in it that implements [`Strategy`](super::contract::Strategy).
//!
//! Each file says when its strategy applies, when it gives up, and which benchmark shows it.

mod automata;

super::wiring::strategies! {
    from_end: FromEnd,
    marks: LookForMarks,
    prefilter: SkipToLiterals,
    window: TestWindows,
    word_list: FindWords,
    dfa: Forwards,
    backtrack: Backtrack,
}
