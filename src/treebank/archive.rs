//! Zip archives, which is how NLTK distributes treebanks. Nothing is ever written to disk.

use std::sync::Arc;

use miniz_oxide::inflate::decompress_to_vec_with_limit;
use rawzip::{CompressionMethod, ZipArchive, ZipArchiveEntryWayfinder, ZipSliceArchive};

pub(super) const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// A file in an archive.
pub(super) struct Member {
    pub(super) name: String,
    /// Its size as the archive states it. No more than that is ever unpacked.
    pub(super) size: u64,
    archive: Arc<ZipSliceArchive<Vec<u8>>>,
    place: ZipArchiveEntryWayfinder,
    method: CompressionMethod,
    checksum: u32,
}

impl Member {
    /// Every file of an archive.
    pub(super) fn all(bytes: Vec<u8>) -> Result<Vec<Self>, String> {
        let damaged = |error: rawzip::Error| format!("the zip archive is damaged: {error}");
        let archive = Arc::new(ZipArchive::from_slice(bytes).map_err(damaged)?);
        let mut members = Vec::new();
        for entry in archive.entries() {
            let entry = entry.map_err(damaged)?;
            members.extend((!entry.is_dir()).then(|| Self {
                name: String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/"),
                size: entry.uncompressed_size_hint(),
                archive: archive.clone(),
                place: entry.wayfinder(),
                method: entry.compression_method(),
                checksum: entry.crc32(),
            }));
        }
        Ok(members)
    }

    pub(super) fn unpack(&self) -> Result<Vec<u8>, &'static str> {
        const DAMAGED: &str = "it is damaged or encrypted";
        let packed = self.archive.get_entry(self.place).map_err(|_| DAMAGED)?.data();
        let bytes = match self.method {
            CompressionMethod::STORE => packed.to_vec(),
            CompressionMethod::DEFLATE => {
                let limit = usize::try_from(self.size).unwrap_or(usize::MAX).saturating_add(1);
                decompress_to_vec_with_limit(packed, limit).map_err(|_| DAMAGED)?
            }
            _ => return Err("it is packed by another method than deflate, so unpack it first"),
        };
        if rawzip::crc32(&bytes) == self.checksum { Ok(bytes) } else { Err(DAMAGED) }
    }
}
