//! Times each query with APL and in plain SQL, on a table and on one ten times its size.

use apl_datafusion::trades::{QUERIES, session, write};
use datafusion::common::Result;
use std::process::Command;
use std::time::Instant;

const ROWS: [usize; 2] = [400_000, 4_000_000];

/// Linux's record of the most memory that the process has held.
fn peak_megabytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix(" kB")?;
    Some(kilobytes.parse::<u64>().ok()? / 1024)
}

#[tokio::main]
async fn main() -> Result<()> {
    // Each query has a process of its own, so that the peak is its own.
    if let [_, file, query] = &Vec::from_iter(std::env::args())[..] {
        let (session, start) = (session(file.as_ref()).await?, Instant::now());
        session.sql(query).await?.collect().await?;
        print!(
            "{:.2} | {}",
            start.elapsed().as_secs_f64(),
            peak_megabytes().map_or("?".into(), |peak| peak.to_string())
        );
        return Ok(());
    }
    let folder = tempfile::tempdir()?;
    println!("| Function | Rows | APL, s | APL, MB | SQL, s | SQL, MB |\n|---|--:|--:|--:|--:|--:|");
    for rows in ROWS {
        let file = folder.path().join("trades.parquet");
        write(&file, rows)?;
        for [name, queries @ ..] in QUERIES {
            print!("| {name} | {rows} |");
            for query in queries {
                let output = Command::new(std::env::current_exe()?).arg(&file).arg(query).output()?;
                if !output.status.success() {
                    return Err(std::io::Error::other(String::from_utf8_lossy(&output.stderr)).into());
                }
                print!(" {} |", String::from_utf8_lossy(&output.stdout));
            }
            println!();
        }
    }
    Ok(())
}
