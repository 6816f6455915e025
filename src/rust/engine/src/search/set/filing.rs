//! Chooses the keys under which the patterns of a set are filed.
//!
//! A pattern's *key* is the piece of its required literals that tells it apart best. In a table of rules
//! such as `ACME\s+BANK` and `APEX\s+BANK` that is the name, though `BANK` may be longer: what many
//! patterns share is taken to be common in their haystacks too. How common the rest is, is guessed at
//! first, and counted in a sample of the haystacks if that guess proves dear.

use rustc_hash::FxHashMap;

use crate::analysis::frequency::literal_share;
use crate::analysis::literals::{Choice, Reader, Seeker};
use crate::analysis::stretch::Stretch;
use crate::common::error::SearchError;
use crate::common::meter::Meter;
use crate::engines::keys::{Key, KeyFinder, LONGEST_KEY};
use crate::search::regex::Regex;

/// Literals that start at more than this share of a text's bytes are in nearly every line.
const RARE_SHARE: f64 = 0.01;
/// The usual length of a haystack, to turn that share into the chance of holding a literal.
const USUAL_BYTES: f64 = 50.0;
/// A long literal offers a key at every so many bytes.
const KEY_STRIDE: usize = 4;
/// How many other pieces of a pattern have to be seen beside its key.
const MOST_NEEDS: usize = 2;
/// A larger pattern is not tried at each of its keys, since one try could take long.
const SMALL_PATTERN: u64 = 256;

/// Where a match can start, given a key of its pattern.
#[derive(Clone, Debug)]
pub enum Place {
    Anywhere,
    AtStart,
    /// This many bytes before the key.
    Before(u32),
    /// So far before the key's literal, which starts this many bytes before the key, as these reach.
    Within(u32, Box<[Stretch]>),
}

/// How one pattern is filed.
pub struct Filing {
    /// Every match holds one of them.
    pub keys: Vec<Key>,
    pub place: Place,
    /// It holds one of each of these too.
    pub needs: Vec<Vec<Key>>,
}

/// The keys of one of a pattern's choices, which start `offset` bytes into its literals.
struct Offer {
    keys: Vec<Key>,
    choice: usize,
    offset: usize,
}

/// How often each key is offered, and occurs in the sample.
#[derive(Clone, Copy, Default)]
struct Census {
    patterns: u32,
    last_pattern: u32,
    occurrences: u32,
}

fn offers(choices: &[Choice]) -> Vec<Offer> {
    let mut offers = Vec::new();
    for (choice, Choice { literals, .. }) in choices.iter().enumerate() {
        let shortest = literals.iter().map(Vec::len).min().unwrap_or(0);
        let last = shortest.saturating_sub(LONGEST_KEY);
        for offset in (0..last).step_by(KEY_STRIDE).chain([last]) {
            let mut keys: Vec<Key> =
                literals.iter().map(|literal| Key::starting(&literal[offset..])).collect();
            keys.sort_unstable();
            keys.dedup();
            offers.push(Offer { keys, choice, offset });
        }
    }
    offers
}

fn share(keys: &[Key], wide: bool) -> f64 {
    keys.iter().map(|key| literal_share(&key.padded()[..key.len()], wide)).sum()
}

fn place(regex: &Regex, choice: &Choice, offset: usize) -> Place {
    let facts = &regex.pattern.facts;
    let whole = choice.lead.iter().copied().fold(Stretch::EMPTY, Stretch::then);
    match () {
        _ if !facts.linear || !regex.starts_where_tried() || facts.size > SMALL_PATTERN => {
            Place::Anywhere
        }
        _ if facts.anchored => Place::AtStart,
        _ if choice.behind > 0 => Place::Anywhere,
        _ if whole.least == whole.most => {
            u32::try_from(whole.least + offset).map_or(Place::Anywhere, Place::Before)
        }
        _ => Place::Within(offset as u32, choice.lead[..].into()),
    }
}

/// The filing of each pattern; `None` for one that has no rare literal. `sample` is some haystacks, or
/// nothing.
pub fn file_all(
    regexes: &[Regex],
    blurs_case: bool,
    wide: bool,
    sample: &[u8],
    meter: &mut Meter,
) -> Result<Vec<Option<Filing>>, SearchError> {
    let mut census = FxHashMap::<Key, Census>::default();
    let mut offered = Vec::new();
    for (number, regex) in (1..).zip(regexes) {
        meter.pass(1000)?;
        let seeker = Seeker::Index { blurs_case };
        let reader = Reader::new(seeker, wide, regex.reads_utf8() && !wide);
        let choices = reader.choices(&regex.pattern.tree.root);
        let mut offers = offers(&choices);
        // Plain text is matched by its key, however common that is.
        let is_text = regex.pattern.tree.root.sequence().iter().all(|part| part.is_single());
        offers.retain(|offer| {
            share(&offer.keys, wide) < RARE_SHARE || (is_text && offer.keys.len() == 1)
        });
        for key in offers.iter().flat_map(|offer| &offer.keys) {
            let count = census.entry(*key).or_default();
            count.patterns +=
                u32::from(std::mem::replace(&mut count.last_pattern, number) != number);
        }
        let placed = |offer: Offer| (place(regex, &choices[offer.choice], offer.offset), offer);
        offered.push(offers.into_iter().map(placed).collect::<Vec<_>>());
    }
    if !sample.is_empty() {
        let keys: Vec<Key> = census.keys().copied().collect();
        KeyFinder::new(&keys, blurs_case, wide).each(sample, meter, |_, number| {
            census.entry(keys[number as usize]).or_default().occurrences += 1;
            Ok(())
        })?;
    }

    let sharers = |keys: &[Key]| keys.iter().map(|key| census[key].patterns - 1).sum::<u32>();
    let chance = |keys: &[Key]| {
        let seen: u32 = keys.iter().map(|key| census[key].occurrences).sum();
        let share = share(keys, wide) + f64::from(seen) / sample.len().max(1) as f64;
        f64::from(sharers(keys)) / regexes.len() as f64 + USUAL_BYTES * share
    };
    let file = |offers: Vec<(Place, Offer)>| {
        let mut ranked: Vec<_> =
            offers.into_iter().map(|(place, offer)| (chance(&offer.keys), place, offer)).collect();
        ranked.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut ranked = ranked.into_iter();
        let (_, place, best) = ranked.next()?;
        // A try at a key of its own costs no more than looking for a second piece would.
        let is_enough = sharers(&best.keys) == 0 && matches!(place, Place::Before(_));
        // Beside a key, what nearly every haystack holds is not worth stopping at.
        let telling = ranked.take_while(|(chance, ..)| !is_enough && *chance < 0.9);
        let needs = telling.take(MOST_NEEDS).map(|(.., offer)| offer.keys).collect();
        Some(Filing { keys: best.keys, place, needs })
    };
    Ok(offered.into_iter().map(file).collect())
}
