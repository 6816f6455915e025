//! `rx_rewrite`.

use std::ops::Range;
use std::path::PathBuf;

use rsregex_engine::{Regex, Slip, Template};
use rsregex_files::rewrite::{Answers, Drafts, Pair, RealDisk, Rewrite, Rules, plan};
use rsregex_files::{Host, Listing, Origin, Problem, Source};

use crate::batch::files::{Given, Reading, Subject};
use crate::input::arguments::{Flags, arguments};
use crate::input::compiled::for_each_pattern;
use crate::input::entries::{self, Entries, Precedence};
use crate::input::sets::SetQuery;
use crate::output::growing::StringList;
use crate::output::marks::mark_of;
use crate::output::origins::Origins;
use crate::r::new::{self, Field};
use crate::r::{Failure, Fallible, Piece, Session, Value, missing_real};

arguments! {
    /// A replacement that is `NA` stands for the function in the same place of `functions`.
    Table { patterns, replacements, functions, in_turn, longest, whole }
    /// Each is what `as_sources()` makes in R. There are no `targets` for a preview.
    Files { sources, targets }
}

pub fn rewrite<'s>(
    session: &'s Session,
    table: Table<'s>,
    files: Files<'s>,
    flags: Flags,
) -> Fallible<Value<'s>> {
    let replacements = table.replacements.strings(session, "replacements")?;
    let in_turn = table.in_turn.is_true(session)?;
    let whole = table.whole.is_true(session)?;
    let precedence =
        if in_turn { Precedence::EarlierEntry } else { Precedence::of(session, table.longest)? };
    let entries = Entries::read(session, table.patterns, flags, entries::Origin::Argument)?;
    let query = entries.query_for_files(session, replacements, precedence)?;
    let templates = entries.templates(&query, replacements)?;
    let texts = for_each_pattern(replacements.iter().map(|&replacement| {
        let text = query.texts.reading.argument(replacement, "a replacement")?;
        Ok(if replacement.is_missing() {
            String::new()
        } else {
            String::from_utf8_lossy(&text).into()
        })
    }))?;
    let texts: Vec<&str> = texts.iter().map(String::as_str).collect();
    let rule_of =
        for_each_pattern((0..templates.len()).map(|number| Ok(entries.entry_of(number))))?;
    let rules = Rules {
        patterns: &query.set,
        templates: &templates,
        rule_of: &rule_of,
        replacements: &texts,
        answers: &[],
        in_turn,
        whole,
    };
    let groups = most_groups(rules);
    refuse_slips(rules, &groups)?;
    warn_of_line_ends(session, rules);

    let given = Given::read(session, files.sources)?;
    let targets =
        (!files.targets.is_null()).then(|| Given::read(session, files.targets)).transpose()?;
    let from = given.paths.clone();
    let to = targets.map(|targets| targets.paths);
    let listing = Listing {
        globs: given.globs(session)?,
        is_for_rewriting: true,
        left_out: to.clone().unwrap_or_default(),
    };
    let (mut reading, listed) = Reading::new(session, given, &listing, "Rewriting")?;
    let sources = readable(session, &mut reading, listed)?;
    let pairs = |to: &[PathBuf]| pairs(&reading, &from, to);
    let refusal = |source: usize, problem| match (&problem, &to) {
        (Problem::Unwritable(_), Some(to)) => {
            Subject { name: pairs(to)[source].to.as_os_str().as_encoded_bytes(), encoding: None }
                .refusal(problem)
        }
        _ => reading.subject(source).refusal(problem),
    };
    let drafts = to
        .as_deref()
        .map(|to| reading.conclude(plan(pairs(to), &RealDisk), refusal))
        .transpose()?;

    let host = &Quiet(&reading);
    let pass = Rewrite {
        rules,
        request: reading.request(query.set.is_linear())?,
        sources: &sources,
        host,
    };
    let answers = Asking {
        session,
        reading: &reading,
        query: &query,
        functions: table.functions,
        groups: &groups,
    }
    .all(pass)?;
    let pass = Rewrite { rules: Rules { answers: &answers, ..rules }, ..pass };
    let Some((mut drafts, to)) = drafts.zip(to.as_deref()) else {
        return preview(session, &reading, pass);
    };
    for (_, folder) in from.iter().zip(to).filter(|(from, _)| from.is_dir()) {
        let subject = Subject { name: folder.as_os_str().as_encoded_bytes(), encoding: None };
        drafts.make_folder(folder).map_err(|error| subject.refusal(Problem::Unwritable(error)))?;
    }
    reading.conclude(pass.write(&mut drafts), refusal)?;
    let result = counts(session, &reading, &drafts)?;
    // A handler, or `options(warn = 2)`, can still save the files.
    session.raise_warnings()?;
    reading.conclude(drafts.publish(), refusal).map(|()| result)
}

/// For each rule, the most groups that any of its patterns has.
fn most_groups(rules: Rules) -> Vec<usize> {
    let mut groups = vec![0; rules.replacements.len()];
    for (regex, &rule) in rules.patterns.regexes().iter().zip(rules.rule_of) {
        groups[rule] = regex.groups().max(groups[rule]);
    }
    groups
}

/// `gsub()` would drop text or write letters for these without a word, and a file has no undo.
fn refuse_slips(rules: Rules, groups: &[usize]) -> Fallible<()> {
    for (regex, &rule) in rules.patterns.regexes().iter().zip(rules.rule_of) {
        let reason = match Template::slip_in(
            rules.replacements[rule].as_bytes(),
            regex,
            groups[rule],
        ) {
            None => continue,
            Some(Slip::NoSuchGroup(group)) => {
                format!("has \\{group}, and its pattern has no group {group}")
            }
            Some(Slip::NeedsPerl(letter)) => {
                format!("has \\{letter}, which changes case only with perl = TRUE")
            }
            Some(Slip::Unknown(letter)) => {
                format!(
                    "has \\{letter}, which would write \"{letter}\"; a group is \\1 to \\9, and a backslash is doubled"
                )
            }
            Some(Slip::LoneBackslash) => {
                "ends in a backslash, which would be dropped; double it".into()
            }
        };
        return Err(Failure::argument(format!("replacement {} {reason}", rule + 1)));
    }
    Ok(())
}

fn warn_of_line_ends(session: &Session, rules: Rules) {
    let Some(first) = rules.patterns.regexes().iter().position(Regex::needs_line_end) else {
        return;
    };
    let may_break_line = |number: usize| {
        rules.templates[number].is_none()
            || rules.replacements[rules.rule_of[number]].contains(['\n', '\r'])
    };
    let may_see_line_end = rules.whole || (rules.in_turn && (0..first).any(may_break_line));
    if !may_see_line_end {
        session.warn_as(
            "rsregex_file_warning",
            "a pattern needs a line end, and each line is searched without its own; to take each file as one text, give `whole = TRUE`",
        );
    }
}

/// The sources that are ordinary files. Links are left out with a warning, and any other is refused.
fn readable(
    session: &Session,
    reading: &mut Reading,
    listed: Vec<Source<'static>>,
) -> Fallible<Vec<Source<'static>>> {
    let mut sources = Vec::new();
    for source in listed {
        match source.origin {
            Origin::Failed(problem @ Problem::LinkInFolder) => {
                reading.subject(sources.len()).warn_of_loss(session, problem);
                reading.names.remove(sources.len());
            }
            Origin::Failed(problem) => return Err(reading.subject(sources.len()).refusal(problem)),
            _ => sources.push(source),
        }
    }
    Ok(sources)
}

fn pairs(reading: &Reading, from: &[PathBuf], to: &[PathBuf]) -> Vec<Pair> {
    let pair = |name: &crate::batch::files::Name| {
        let inside = |given: &PathBuf| {
            name.within.as_ref().map_or_else(|| given.clone(), |within| given.join(within))
        };
        Pair {
            from: inside(&from[name.given]),
            to: inside(&to[name.given]),
            is_in_folder: name.within.is_some(),
        }
    };
    reading.names.iter().map(pair).collect()
}

/// A project's images and archives are no cause for a warning.
struct Quiet<'a, 's>(&'a Reading<'s>);

impl Host for Quiet<'_, '_> {
    fn codec(&self, encoding: &str) -> Option<Box<dyn rsregex_files::Codec>> {
        self.0.codec(encoding)
    }

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }

    fn begin(&self, source: usize) {
        self.0.begin(source);
    }

    fn pass_over(&self, _: usize, _: Problem) {}

    fn notice(&self, source: usize, notice: rsregex_files::Notice) {
        self.0.notice(source, notice);
    }
}

/// Calls each function among the replacements once, with its matches in all the files.
struct Asking<'a, 's> {
    session: &'s Session,
    reading: &'a Reading<'s>,
    query: &'a SetQuery<'s>,
    functions: Value<'s>,
    groups: &'a [usize],
}

impl Asking<'_, '_> {
    fn all(&self, pass: Rewrite) -> Fallible<Vec<Option<Answers>>> {
        let count = self.groups.len();
        let mut answers: Vec<Option<Answers>> = (0..count).map(|_| None).collect();
        let Rules { templates, rule_of, in_turn, .. } = pass.rules;
        // In turn, what one function gives decides what the later ones match.
        while let Some(number) = (0..templates.len())
            .find(|&number| templates[number].is_none() && answers[rule_of[number]].is_none())
        {
            let first = rule_of[number];
            let rules = first..if in_turn { first + 1 } else { count };
            let given = self.ask(
                Rewrite { rules: Rules { answers: &answers, ..pass.rules }, ..pass },
                rules.clone(),
            )?;
            answers.splice(rules, given.into_iter().map(Some));
        }
        Ok(answers)
    }

    fn ask(&self, pass: Rewrite, rules: Range<usize>) -> Fallible<Vec<Answers>> {
        let Self { session, reading, .. } = *self;
        let columns_for = |rule: usize| {
            (0..=self.groups[rule]).map(|_| StringList::new(session)).collect::<Vec<_>>()
        };
        let mut asked: Vec<_> =
            rules.clone().map(|rule| (Answers::default(), columns_for(rule))).collect();
        let outcome = pass.ask(rules.clone(), &mut |questions| {
            reading.goes_on_after(|| {
                for run in questions.chunk_by(|one, next| one.rule == next.rule) {
                    let (answers, columns) = &mut asked[run[0].rule - rules.start];
                    answers.places.try_reserve(run.len())?;
                    answers.places.extend(run.iter().map(|question| question.place));
                    for (group, column) in columns.iter_mut().enumerate() {
                        column.extend(run.iter().map(|question| piece(question.group(group))))?;
                    }
                }
                Ok(())
            })
        });
        reading.conclude(outcome, |source, problem| reading.subject(source).refusal(problem))?;
        let functions = self.functions.list(session, "replacements")?;
        for (rule, (answers, columns)) in
            rules.zip(&mut asked).filter(|(_, asked)| !asked.0.places.is_empty())
        {
            let columns =
                columns.iter().map(StringList::to_vector).collect::<Fallible<Vec<_>>>()?;
            let found = session.make(new::list(columns.len(), columns.iter().copied()))?;
            let arguments =
                [(c"fun", Field::Value(functions[rule])), (c"found", Field::Value(found))];
            for &answer in session
                .make(new::call(c"replacements_in_files", &arguments))?
                .strings(session, "replacement")?
            {
                answers.texts.push(
                    &self
                        .query
                        .texts
                        .reading
                        .argument(answer, "what a replacement function gave")?,
                )?;
            }
        }
        Ok(asked.into_iter().map(|(answers, _)| answers).collect())
    }
}

fn piece(text: &[u8]) -> Piece<'_> {
    // R's strings cannot hold a zero byte, which a whole file can.
    let text = text.split(|&byte| byte == 0).next().unwrap_or_default();
    Piece::Recurring(text, mark_of(text))
}

fn preview<'s>(session: &'s Session, reading: &Reading<'s>, pass: Rewrite) -> Fallible<Value<'s>> {
    let mut origins = Origins::default();
    let mut before = StringList::new(session);
    let mut after = StringList::new(session);
    let outcome = pass.preview(&mut |source, changes| {
        reading.goes_on_after(|| {
            changes.iter().try_for_each(|change| origins.push(reading, source, change.line))?;
            before.extend(changes.iter().map(|change| piece(change.before)))?;
            after.extend(changes.iter().map(|change| piece(change.after)))
        })
    });
    reading.conclude(outcome, |source, problem| reading.subject(source).refusal(problem))?;
    session.make(new::record(&[
        ("file", Field::Value(origins.files(session, reading)?)),
        ("line", Field::Value(origins.lines(session)?)),
        ("before", Field::Value(before.to_vector()?)),
        ("after", Field::Value(after.to_vector()?)),
    ]))
}

/// The name of each source, and the number of its lines that have changed: `NA` if it was passed over.
fn counts<'s>(session: &'s Session, reading: &Reading<'s>, drafts: &Drafts) -> Fallible<Value<'s>> {
    let counts: Vec<f64> = drafts
        .changed
        .iter()
        .map(|count| count.map_or(missing_real(), |count| count as f64))
        .collect();
    session.make(new::record(&[
        ("file", Field::Value(reading.names()?)),
        ("changed", Field::Value(session.make(new::reals(&counts))?)),
    ]))
}
