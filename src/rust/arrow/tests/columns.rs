//! What is built is read back, and what is malformed is refused. The package's `test-arrow-columns.R`
//! reads what arrow itself exports.

use rsregex_arrow::{Array, Buffers, Builder, Chunk, Column, Layout, has_lent};

fn strings<'b>(column: &Column<'b>) -> Vec<Option<&'b [u8]>> {
    (0..column.rows()).map(|row| column.get(row).map(|(string, _)| string)).collect()
}

fn numbers(numbers: &[i32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_ne_bytes()).collect()
}

fn plain<'b>(layout: Layout, rows: usize, slots: &'b [u8], data: &'b [u8]) -> Buffers<'b> {
    Buffers { layout, rows: 0..rows, validity: None, slots, data: vec![data], dictionary: None }
}

#[test]
fn an_array_that_is_lent_is_read_back_and_released() {
    let mut builder = Builder::default();
    builder.grow_to(4).unwrap();
    builder.set(3, "é".as_bytes()).unwrap();
    builder.set(0, b"").unwrap();
    builder.repeat(2, 3);
    let array = Array::of(builder.finish().unwrap());
    let column = Column::new([Chunk::new(array.buffers().unwrap()).unwrap()]);
    assert_eq!(
        strings(&column),
        [Some(&b""[..]), None, Some("é".as_bytes()), Some("é".as_bytes())]
    );
    assert!(!column.is_ascii() && has_lent());
    drop(array);
    assert!(!has_lent());
    assert!(Array::vacant().buffers().is_err());
}

#[test]
fn views_lie_inside_themselves_or_in_a_buffer() {
    let views = [&numbers(&[2])[..], b"ab..........", &numbers(&[13, 0, 0, 1])].concat();
    let chunk = Chunk::new(plain(Layout::Views, 2, &views, b"-thirteen long")).unwrap();
    assert_eq!(strings(&Column::new([chunk])), [Some(&b"ab"[..]), Some(b"thirteen long")]);
    assert!(Chunk::new(plain(Layout::Views, 2, &views, b"thirteen long")).is_err());
}

#[test]
fn offsets_and_indices_that_lead_outside_are_refused() {
    for offsets in [&[0, 2, 1][..], &[0, 1, 4], &[-1, 1, 2], &[0, 1]] {
        assert!(
            Chunk::new(plain(Layout::Offsets(4), 2, &numbers(offsets), b"abc")).is_err(),
            "{offsets:?}"
        );
    }
    let offsets = numbers(&[0, 1, 3]);
    let coded = |indices: &'static [u8], validity| {
        let dictionary = Some(Box::new(plain(Layout::Offsets(4), 2, &offsets, b"abc")));
        Chunk::new(Buffers { dictionary, validity, ..plain(Layout::Indices(1), 2, indices, b"") })
    };
    assert!(coded(&[1, 2], None).is_err());
    let column = Column::new([coded(&[1, 2], Some(&[1])).unwrap(), coded(&[0, 1], None).unwrap()]);
    assert_eq!(strings(&column), [Some(&b"bc"[..]), None, Some(b"a"), Some(b"bc")]);
    assert_eq!((column.values(), column.value(3)), (2, Some(1)));
}
