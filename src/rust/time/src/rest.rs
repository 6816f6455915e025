//! Reads the small pieces of a date or a time.

/// What is left of a text.
#[derive(Clone, Copy)]
pub struct Rest<'t>(pub &'t [u8]);

impl<'t> Rest<'t> {
    /// Runs `read`, and goes back if that fails.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        let value = read(&mut ahead)?;
        *self = ahead;
        Some(value)
    }

    pub fn take(&mut self, any_of: &[u8]) -> Option<u8> {
        let (&first, rest) = self.0.split_first().filter(|(first, _)| any_of.contains(first))?;
        self.0 = rest;
        Some(first)
    }

    pub fn take_while(&mut self, test: impl Fn(&u8) -> bool) -> &'t [u8] {
        let (taken, rest) = self.0.split_at(self.0.iter().take_while(|byte| test(byte)).count());
        self.0 = rest;
        taken
    }

    pub fn word(&mut self, word: &[u8]) -> bool {
        let found = self
            .0
            .split_at_checked(word.len())
            .filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.map(|(_, rest)| self.0 = rest).is_some()
    }

    /// The index among `names` of the word that comes next, in full or by three or more of its letters.
    pub fn name(&mut self, names: &[&str]) -> Option<usize> {
        self.attempt(|rest| {
            let word = rest.take_while(u8::is_ascii_alphabetic);
            let starts = |name: &&str| {
                name.as_bytes()
                    .get(..word.len())
                    .is_some_and(|start| start.eq_ignore_ascii_case(word))
            };
            names.iter().position(starts).filter(|_| word.len() >= 3)
        })
    }

    /// Any of Unicode's spaces, and whether there was one.
    pub fn spaces(&mut self) -> bool {
        let before = self.0.len();
        while let Some(space) = self.next_char().filter(|c| c.is_whitespace()) {
            self.0 = &self.0[space.len_utf8()..];
        }
        self.0.len() < before
    }

    fn next_char(self) -> Option<char> {
        match *self.0.first()? {
            byte @ ..0x80 => Some(byte.into()),
            _ => self.0[..self.0.len().min(4)].utf8_chunks().next()?.valid().chars().next(),
        }
    }

    /// Spaces, which a comma may lead.
    pub fn separator(&mut self) -> bool {
        let read = |rest: &mut Self| {
            rest.take(b",");
            rest.spaces().then_some(())
        };
        self.attempt(read).is_some()
    }

    pub fn is_blank(mut self) -> bool {
        self.spaces();
        self.0.is_empty()
    }

    /// The value and the number of the digits that come next, of which only 15 count.
    pub fn digits(&mut self) -> (i64, usize) {
        let digits = self.take_while(u8::is_ascii_digit);
        let digits = &digits[..digits.len().min(15)];
        (digits.iter().fold(0, |sum, digit| 10 * sum + i64::from(digit - b'0')), digits.len())
    }

    /// A number of one or two digits.
    pub fn field(&mut self) -> Option<i64> {
        let (value, count) = self.digits();
        (1..=2).contains(&count).then_some(value)
    }
}
