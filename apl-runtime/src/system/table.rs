//! `⎕CSV`

use super::files::{WriteFile, lines, read};
use super::variant::Options;
use crate::{Array, Context, Error, Function, Result};

/// `⎕CSV`
#[derive(Clone, Copy, Debug)]
pub struct Csv;

impl Function for Csv {
    fn monadic(&self, cx: &Context, w: Array) -> Result<Array> {
        self.with_options(cx, &[], None, w)
    }

    fn dyadic(&self, cx: &Context, a: Array, w: Array) -> Result<Array> {
        self.with_options(cx, &[], Some(a), w)
    }

    fn with_options(&self, cx: &Context, options: &[Array], a: Option<Array>, w: Array) -> Result<Array> {
        let options = Options::read(options, &["Invert", "Separator", "Decimal", "Trim"])?;
        if options.flag("Invert", false).unwrap_or(true) {
            return Err(Error::nonce("⎕CSV's Invert option is not supported"));
        }
        let separator = options.choice("Separator", &[",", ";", "\t", "|", ":", " "])?.as_bytes()[0];
        let decimal = options.choice("Decimal", &[".", ","])?;
        if let Some(data) = a {
            return export(cx, &data, &w, separator, decimal);
        }
        let parts: Vec<_> = if w.is_simple() { vec![w] } else { w.items().collect() };
        let part = |at: usize| parts.get(at).filter(|part| !part.is_empty());
        let source = parts.first().ok_or_else(|| Error::length("⎕CSV needs a file's name or lines of text"))?;
        let text = match source.is_simple() {
            true if part(1) == Some(&'S'.into()) => source.to_text("CSV")?,
            true => read(&source.to_text("a file's name")?)?.0,
            false => source.items().map(|line| Ok(line.to_text("a line")? + "\n")).collect::<Result<_>>()?,
        };
        let text = lines(&text).iter().map(|line| line.0).collect::<Vec<_>>().join("\n");
        let mut reader = csv::ReaderBuilder::new();
        reader.has_headers(false).delimiter(separator);
        reader.trim(if options.flag("Trim", true)? { csv::Trim::All } else { csv::Trim::None });
        let records = reader.from_reader(text.as_bytes()).into_records().collect::<Result<Vec<_>, _>>();
        let records = records.map_err(|error| Error::domain(error.to_string()))?;
        let width = records.first().map_or(0, csv::StringRecord::len);
        let types = part(2).map_or(Ok(vec![1].into()), |types| types.to_ints("the column types"))?;
        if types.len() != 1 && types.len() != width {
            return Err(Error::length(format!("{} column types do not fit {width} columns", types.len())));
        }
        let kept: Vec<_> = (0..width)
            .map(|column| (column, types[column.min(types.len() - 1)]))
            .filter(|column| column.1 != 0)
            .collect();
        let (header, rows) =
            records.split_at(usize::from(part(3).map_or(Ok(false), crate::dfn::holds)?).min(records.len()));
        let fields =
            rows.iter().flat_map(|row| kept.iter().map(move |&(column, kind)| field(row, column, kind, decimal)));
        let data = Array::new(&[rows.len(), kept.len()], fields.collect::<Result<_>>()?);
        let names = header
            .first()
            .map(|header| Array::vector(kept.iter().map(|column| Array::from(&header[column.0])).collect()));
        Ok(names.map_or(data.clone(), |names| Array::strand([data, names])))
    }
}

fn field(row: &csv::StringRecord, column: usize, kind: i64, decimal: &str) -> Result<Array> {
    let text = &row[column];
    let digits = text.replace('¯', "-").replace(decimal, ".");
    let float = || digits.parse().ok().filter(|value: &f64| value.is_finite()).map(Array::float);
    match (kind, digits.parse().ok().map(Array::int).or_else(float)) {
        (1, _) | (4, None) => Ok(text.into()),
        (2..=5, Some(number)) => Ok(number),
        (3, None) => Ok(Array::int(0)),
        (5, None) if text.is_empty() => Ok(Array::int(0)),
        (2 | 5, None) => {
            let line = row.position().map_or(0, csv::Position::line);
            Err(Error::domain(format!("line {line}, field {}: '{text}' is not a number", column + 1)))
        }
        _ => Err(Error::domain("column types are 0 to 5")),
    }
}

/// Writes a matrix, or a matrix and its header, to a new file, or gives the text if the name is empty.
fn export(cx: &Context, data: &Array, name: &Array, separator: u8, decimal: &str) -> Result<Array> {
    let (cells, header) = if data.shape() == [2] { (data.item(0), Some(data.item(1))) } else { (data.clone(), None) };
    if cells.rank() != 2 || !name.is_simple() {
        return Err(Error::nonce("⎕CSV exports only a matrix, with or without a header, to a name"));
    }
    let text = |cell: Array| match cell.as_scalar() {
        Some(crate::array::Scalar::Int(value)) => Ok(value.to_string()),
        Some(crate::array::Scalar::Float(value)) => Ok(value.to_string().replace('.', decimal)),
        _ => cell.to_text("a field"),
    };
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    for row in header.into_iter().chain((0..cells.tally()).map(|row| cells.cell(&cells.shape()[1..], row))) {
        writer
            .write_record(row.items().map(text).collect::<Result<Vec<_>>>()?)
            .map_err(|error| Error::length(error.to_string()))?;
    }
    let bytes = writer.into_inner().map_err(|error| Error::domain(error.to_string()))?;
    let text = Array::from(&*String::from_utf8_lossy(&bytes));
    if name.is_empty() { Ok(text) } else { WriteFile.dyadic(cx, text, name.clone()) }
}
