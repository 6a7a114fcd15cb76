//! Arrow's columns and record batches, in and out.

use apl::arrow::{Nulls, from_batch, from_column, to_column};
use apl::{Array, Error, ErrorKind, apl};
use arrow_array::types::Int32Type;
use arrow_array::{Array as _, *};
use std::sync::Arc;

type Outcome = Result<(), Error>;

fn lists(rows: &[&[i32]]) -> ListArray {
    ListArray::from_iter_primitive::<Int32Type, _, _>(rows.iter().map(|row| Some(row.iter().copied().map(Some))))
}

#[test]
fn every_slice_of_every_kind_comes_back() -> Outcome {
    let pairs = (0..70).map(|at| Some([Some(at), Some(-at)]));
    let columns: [ArrayRef; 8] = [
        Arc::new(Float64Array::from_iter_values((0..70).map(|at| f64::from(at) / 4.0))),
        Arc::new(Int16Array::from_iter_values(0..70)),
        Arc::new(UInt8Array::from_iter_values(130..200)),
        Arc::new(BooleanArray::from_iter((0..70).map(|at| Some(at % 3 == 0)))),
        Arc::new(StringArray::from_iter_values((0..70).map(|at| "é".repeat(at % 3)))),
        Arc::new(StringViewArray::from_iter_values((0..70).map(|at| at.to_string()))),
        Arc::new(lists(&Vec::from_iter((0..70).map(|at| &[1, 2, 3][..at % 4])))),
        Arc::new(FixedSizeListArray::from_iter_primitive::<Int32Type, _, _>(pairs, 2)),
    ];
    for column in columns
        .iter()
        .flat_map(|column| [(0, 70), (3, 66), (5, 1), (4, 1), (9, 0)].map(|(at, len)| column.slice(at, len)))
    {
        assert_eq!(&to_column(apl!("⊖⊖column")?, column.data_type())?, &column);
    }
    Ok(())
}

#[test]
fn a_column_is_never_changed() -> Outcome {
    let column = Float64Array::from(vec![1.5; 500]);
    let changed = apl!("x←1↓column ⋄ x[1]←0 ⋄ x,←2 ⋄ +/x×2")?;
    assert_eq!((changed, column.values().iter().sum()), (Array::from(1498), 750.0));
    Ok(())
}

#[test]
fn nulls_are_never_numbers() -> Outcome {
    let prices = Float64Array::new(vec![1.0, f64::NAN, 3.0].into(), Some(vec![true, false, true].into()));
    let batch = RecordBatch::try_from_iter([("unit price", Arc::new(prices.clone()) as ArrayRef)]).unwrap();
    assert!(
        apl!("≢batch.⍙unit⍙32⍙price").unwrap_err().message().starts_with(r#"column "unit price" has a null in row 1"#)
    );
    assert_eq!(from_column(&prices, &Nulls::Fill(Array::from(-1)))?, apl!("1 ¯1 3")?);
    assert_eq!(apl!("b.⍙unit⍙32⍙price", b = from_batch(&batch, &Nulls::Mask)?)?, apl!("(1 0 3)(1 0 1)")?);
    assert_eq!(from_column(&StringArray::from(vec![None, Some("ab")]), &Nulls::Mask)?, apl!("('' 'ab')(0 1)")?);
    let holes = ListArray::from_iter_primitive::<Int32Type, _, _>([
        Some(vec![Some(1), Some(2)]),
        Some(vec![]),
        Some(vec![None]),
    ]);
    assert!(apl!("holes").unwrap_err().message().contains("row 2"));
    assert_eq!(apl!("column", column = Float64Array::from(vec![f64::NAN])).unwrap_err().kind(), ErrorKind::Domain);
    Ok(())
}

#[test]
fn results_become_columns_or_say_why_not() -> Outcome {
    let batch = RecordBatch::try_from(apl!("(n:1 2 ⋄ name:'ab' 'cd' ⋄ parts:(1 2)(,0.5) ⋄ xy:2 2⍴⍳4)")?)?;
    let types = Vec::from_iter(batch.columns().iter().map(|column| column.data_type().to_string()));
    assert_eq!(types, ["Int64", "Utf8", "List(Float64)", "FixedSizeList(2 x Int64)"]);
    assert!(RecordBatch::try_from(apl!("(a:1 2 ⋄ b:,3)")?).is_err());
    assert_eq!(Int8Array::try_from(apl!("1 300")?).unwrap_err().kind(), ErrorKind::Domain);
    assert_eq!(Float64Array::try_from(apl!("2 2⍴0.5")?).unwrap_err().kind(), ErrorKind::Rank);
    assert_eq!(apl!("days", days = Date32Array::from(vec![1])).unwrap_err().kind(), ErrorKind::Nonce);
    Ok(())
}

#[test]
fn a_batch_keeps_what_the_apl_leaves_alone() -> Outcome {
    let columns: [(_, ArrayRef); 5] = [
        ("z", Arc::new(Float32Array::from(vec![1.0, 2.0]))),
        ("sold", Arc::new(BooleanArray::from(vec![true, false]))),
        ("day", Arc::new(Date32Array::from(vec![1, 2]))),
        ("gaps", Arc::new(Int8Array::from(vec![None, Some(1)]))),
        ("count", Arc::new(Int64Array::from(vec![5, 6]))),
    ];
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    assert_eq!((apl!("+/batch.count")?, apl!("batch.day").unwrap_err().kind()), (Array::from(11), ErrorKind::Nonce));
    assert_eq!(RecordBatch::try_from(apl!("batch")?)?, batch);
    let changed = RecordBatch::try_from(apl!("b←batch ⋄ b.count×←2 ⋄ b.added←b.z÷4 ⋄ b")?)?;
    let names = Vec::from_iter(changed.schema_ref().fields().iter().map(|field| field.name()));
    assert_eq!(names, ["z", "sold", "day", "gaps", "count", "added"]);
    assert_eq!(
        (&changed.columns()[..4], &*changed["count"]),
        (&batch.columns()[..4], &Int64Array::from(vec![10, 12]) as _)
    );
    Ok(())
}

#[test]
fn floats_stay_floats_when_there_are_none() -> Outcome {
    for len in [0, 1, 3, 5000] {
        let x = Float64Array::from(vec![2.0; len]);
        let results =
            [apl!("(x>9)/x"), apl!("x[⍸x>9]"), apl!("x~x"), apl!("1+2×-(x>9)/x"), apl!("(⍸x>9)÷2"), apl!("0⍴x")];
        for (at, result) in results.into_iter().enumerate() {
            assert_eq!(ArrayRef::try_from(result?)?.data_type().to_string(), "Float64", "{at} of {len}");
        }
    }
    Ok(())
}
