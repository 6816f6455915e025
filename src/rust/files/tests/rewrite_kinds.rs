//! The kinds of rewrite beside that of lines by templates: whole files, answers, folders and BGZF.

#[path = "support/folder.rs"]
mod folder;
#[path = "support/rewriting.rs"]
mod rewriting;

use std::fs;

use folder::Folder;
use rewriting::Table;
use rsregex_files::rewrite::{Answers, Pair, Question, RealDisk, plan};
use rsregex_files::{Problem, Request};

fn rewritten(folder: &Folder, table: &Table, text: &str) -> String {
    let paths = [folder.file("text", text)];
    table.rewrite(&paths, &paths, Request::default(), &RealDisk).unwrap();
    fs::read_to_string(&paths[0]).unwrap()
}

#[test]
fn a_whole_file_keeps_its_kind_of_line_end() {
    let folder = Folder::new("whole");
    let whole = |rules| Table { whole: true, ..Table::new(rules) };
    assert_eq!(rewritten(&folder, &whole(&[("a\nb", "b\na")]), "a\r\nb\r\n"), "b\r\na\r\n");
    assert_eq!(rewritten(&folder, &whole(&[("a\nb", "b\na")]), "a\nb\r\n"), "b\na\r\n");
    assert_eq!(rewritten(&folder, &whole(&[("\r\n", "\n")]), "a\r\nb\r\n"), "a\nb\n");
}

#[test]
fn each_match_gets_the_answer_that_was_given_for_it() {
    let folder = Folder::new("answers");
    let paths = [folder.file("pairs", "a=1 b=2\nnone\nc=3\n")];
    let request = Request { block_bytes: 4, ..Request::default() };
    let mut table = Table { templates: vec![None], ..Table::new(&[("([a-z])=([0-9])", "")]) };
    let mut answers = Answers::default();
    let mut answer = |questions: &[Question]| {
        for question in questions {
            answers.places.push(question.place);
            answers.texts.push(&[2, 3, 1, 0].map(|group| question.group(group)).concat()).unwrap();
        }
        true
    };
    table.pass(&paths, request, |rewrite| rewrite.ask(0..1, &mut answer)).unwrap();
    table.answers = vec![Some(answers)];
    table.rewrite(&paths, &paths, request, &RealDisk).unwrap();
    assert_eq!(fs::read(&paths[0]).unwrap(), b"1aa=1 2bb=2\nnone\n3cc=3\n");

    // The last match is now where none was asked about.
    let failed = table.rewrite(&paths, &paths, request, &RealDisk);
    assert!(matches!(failed, Err((0, Problem::Changed))), "{failed:?}");
}

#[test]
fn the_folders_that_a_target_lacks_are_made_and_go_with_its_draft() {
    let folder = Folder::new("folders");
    let from = [folder.file("from/inner/text", "a\n")];
    let to = folder.0.join("to/inner/text");
    let write = || {
        let pair = Pair { from: from[0].clone(), to: to.clone(), is_in_folder: true };
        let mut drafts = plan(vec![pair], &RealDisk).unwrap();
        Table::new(&[("a", "b")])
            .pass(&from, Request::default(), |rewrite| rewrite.write(&mut drafts))
            .unwrap();
        drafts
    };
    drop(write());
    assert!(!folder.0.join("to").exists());
    write().publish().unwrap();
    assert_eq!(fs::read(&to).unwrap(), b"b\n");
}

#[test]
fn no_text_in_bgzf_is_its_last_member_alone() {
    let folder = Folder::new("bgzf");
    let to = [folder.0.join("empty.bgz")];
    Table::new(&[("a", "b")])
        .rewrite(&[folder.file("empty", "")], &to, Request::default(), &RealDisk)
        .unwrap();
    assert_eq!(fs::read(&to[0]).unwrap().len(), 28);
}
