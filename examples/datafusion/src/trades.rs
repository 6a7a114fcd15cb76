//! A table of trades, three APL functions on it, and the plain SQL that does the same.

use crate::adapters::{Aggregate, aggregate, scalar, window};
use apl::{Array, apl_fn};
use datafusion::arrow::array::{ArrayRef, Float64Array, Int64Array, RecordBatch};
use datafusion::common::Result;
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::parquet::file::properties::WriterProperties;
use datafusion::prelude::{ParquetReadOptions, SessionContext};
use std::path::Path;
use std::sync::Arc;

apl_fn! {
    fn fee(columns: Array) -> Array = "(price size)←columns ⋄ 1⌈0.002×price×size";
    fn per_unit(columns: Array) -> Array = "⊃÷/columns";
    fn fall_from_peak(columns: Array) -> Array = r"price←⊃columns ⋄ 1-price÷⌈\price";
    fn value_and_size(columns: Array) -> Array = "(price size)←columns ⋄ (+/price×size),+/size";
    fn totals(states: Array) -> Array = "+/¨states";
    fn ratio(state: Array) -> Array = "÷/state";
}

/// A name, a query that calls APL, and the same in plain SQL.
pub const QUERIES: [[&str; 3]; 3] = [
    [
        "scalar",
        "select sum(fee(price, size)), count(fee(price, size)) from trades",
        "select sum(f), count(f) from \
         (select case when 0.002 * (price * size) < 1 then 1 else 0.002 * (price * size) end f from trades)",
    ],
    [
        "aggregate",
        "select weighted_mean(price, size) from trades group by stock order by stock",
        "select sum(price * size) / sum(size) from trades where price is not null group by stock order by stock",
    ],
    [
        "window",
        "select max(f), sum(f), count(f) from \
         (select fall(price) over (partition by stock order by time) f from trades)",
        "select max(f), sum(f), count(f) from \
         (select 1 - price / max(price) over (partition by stock order by time rows unbounded preceding) f from trades)",
    ],
];

const ROWS_IN_A_GROUP: usize = 50_000;

/// Writes a Parquet file of made-up trades in eight stocks. One price in 97 is null.
pub fn write(path: &Path, rows: usize) -> Result<()> {
    let batch = |start: usize| {
        let times = start as i64..rows.min(start + ROWS_IN_A_GROUP) as i64;
        let price = |time: i64| (time % 97 != 0).then_some(50.0 + (time * 7919 % 10_007) as f64 / 100.0);
        RecordBatch::try_from_iter_with_nullable([
            ("time", Arc::new(Int64Array::from_iter_values(times.clone())) as ArrayRef, false),
            ("stock", Arc::new(Int64Array::from_iter_values(times.clone().map(|time| time % 8))), false),
            ("price", Arc::new(Float64Array::from_iter(times.clone().map(price))), true),
            ("size", Arc::new(Float64Array::from_iter_values(times.map(|time| (time % 23) as f64))), false),
        ])
    };
    let properties = WriterProperties::builder().set_max_row_group_row_count(Some(ROWS_IN_A_GROUP)).build();
    let mut writer = ArrowWriter::try_new(std::fs::File::create(path)?, batch(0)?.schema(), Some(properties))?;
    for start in (0..rows).step_by(ROWS_IN_A_GROUP) {
        writer.write(&batch(start)?)?;
    }
    Ok(writer.close().map(drop)?)
}

/// A session with the functions, and that file as `trades`.
pub async fn session(path: &Path) -> Result<SessionContext> {
    let session = SessionContext::new();
    session.register_udf(scalar("fee", 2, fee));
    session.register_udf(scalar("per_unit", 2, per_unit));
    session.register_udwf(window("fall", fall_from_peak));
    let weighted_mean = Aggregate { arity: 2, size: 2, summarise: value_and_size, merge: totals, finish: ratio };
    session.register_udaf(aggregate("weighted_mean", weighted_mean));
    session.register_parquet("trades", path.to_string_lossy(), ParquetReadOptions::default()).await?;
    Ok(session)
}
