//! The APL functions give what plain SQL does.

use apl_datafusion::trades::{QUERIES, session, write};
use datafusion::arrow::array::AsArray;
use datafusion::arrow::compute::cast;
use datafusion::arrow::datatypes::{DataType, Float64Type};
use datafusion::common::Result;

/// Every number that a query gives, on a table of several row groups.
async fn numbers(query: &str) -> Result<Vec<Option<f64>>> {
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("trades.parquet");
    write(&file, 120_000)?;
    let mut numbers = Vec::new();
    for batch in session(&file).await?.sql(query).await?.collect().await? {
        for column in batch.columns() {
            numbers.extend(cast(column, &DataType::Float64)?.as_primitive::<Float64Type>());
        }
    }
    Ok(numbers)
}

#[tokio::test]
async fn each_kind_of_function_agrees_with_sql() -> Result<()> {
    for [name, with_apl, plain] in QUERIES {
        let (found, wanted) = (numbers(with_apl).await?, numbers(plain).await?);
        assert!(found.len() > 1 && found.len() == wanted.len(), "{name}");
        for (found, wanted) in found.into_iter().zip(wanted) {
            assert!((found.unwrap() / wanted.unwrap() - 1.0).abs() < 1e-9, "{name}: {found:?} against {wanted:?}");
        }
    }
    Ok(())
}

#[tokio::test]
async fn a_null_row_gives_a_null() -> Result<()> {
    let rows = "from trades where time in (96, 97, 98)";
    for function in ["fee(price, size)", "fall(price) over (order by time)"] {
        let results = numbers(&format!("select {function} {rows} order by time")).await?;
        assert_eq!(Vec::from_iter(results.iter().map(Option::is_some)), [true, false, true]);
    }
    assert_eq!(numbers("select weighted_mean(price, size) from trades where time = 97").await?, [None]);
    Ok(())
}

#[tokio::test]
async fn an_error_fails_the_query_with_its_message() {
    let error = numbers("select per_unit(price, size) from trades").await.unwrap_err().to_string();
    assert!(error.contains("DOMAIN ERROR") && error.contains("⊃÷/columns"), "{error}");
}
