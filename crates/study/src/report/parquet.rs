//! A data frame as a Parquet file.

use crate::error::{Error, Result};
use crate::folder::Draft;
use polars::prelude::{CompatLevel, DataFrame, PolarsResult, SchemaExt};
use polars_parquet::write::{
    CompressionOptions, Encoding, FileWriter, RowGroupIterator, StatisticsOptions, Version, WriteOptions,
};

pub(super) fn write_parquet(frame: &DataFrame, draft: &Draft<'_>, name: &str) -> Result<()> {
    draft.write(name, encode(frame).map_err(|e| Error::output(draft.path(name), e))?)
}

/// One row group of plain, uncompressed columns, which every reader takes.
fn encode(frame: &DataFrame) -> PolarsResult<Vec<u8>> {
    let options = WriteOptions {
        statistics: StatisticsOptions::empty(),
        version: Version::V1,
        compression: CompressionOptions::Uncompressed,
        data_page_size: None,
    };
    let schema = frame.schema().to_arrow(CompatLevel::oldest());
    let batches = frame.iter_chunks(CompatLevel::oldest(), false).map(Ok);
    let encodings = vec![vec![Encoding::Plain]; frame.width()].into();
    let mut writer = FileWriter::try_new(Vec::new(), schema.clone(), options)?;
    for group in RowGroupIterator::try_new(batches, &schema, options, encodings)? {
        writer.write(frame.height() as u64, group?)?;
    }
    writer.end(None)?;
    Ok(writer.into_inner())
}
