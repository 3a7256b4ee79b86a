//! `INCLUDEIMAGE` and `INCLUDEPALETTE`.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use super::Host;
use crate::assemble::Assembler;
use crate::cache::{ConvertedPicture, PictureKey};
use crate::diagnostic::{Failed, Outcome, Warning};
use crate::picture::{self, Conversion, ImageLayout};
use crate::program::PictureUse;
use crate::source::{FileRequest, Found, SearchOrder};
use crate::syntax::List;

#[derive(Default)]
pub struct Pictures {
    this_pass: indexmap::IndexMap<PictureKey, PictureUse, rustc_hash::FxBuildHasher>,
    pub(super) last_pass: Vec<PictureUse>,
}

impl Pictures {
    pub(super) fn end_pass(&mut self) {
        self.last_pass = std::mem::take(&mut self.this_pass).into_values().collect();
    }
}

/// A file that an argument names.
struct Named {
    request: FileRequest,
    found: Found,
    /// From `level.tmx#Layer`.
    layer: Option<String>,
}

fn is_same(a: &Found, b: &Found) -> bool {
    a.path == b.path && (Arc::ptr_eq(&a.bytes, &b.bytes) || a.bytes == b.bytes)
}

impl<D: Host> Assembler<'_, D> {
    fn open_picture(&mut self, arguments: List, index: usize) -> Outcome<Named> {
        let mut request = self.file_request(arguments, index)?;
        let name = request.name.to_string_lossy().into_owned();
        let layer = name.to_ascii_lowercase().find(".tmx#").map(|at| {
            request.name = name[..at + ".tmx".len()].into();
            name[at + ".tmx#".len()..].to_owned()
        });
        let span = self.tree()[self.tree()[arguments][index]].span;
        let found = self.try_open(&request).map_err(|error| self.report(error.at(span)))?;
        Ok(Named { request, found, layer })
    }

    /// Opens a file that a picture names, by a path that already leads from the picture's own folder.
    fn open_part(&mut self, picture: &Named, path: &Path) -> Result<Found, String> {
        let (name, nearby, order) = (path.into(), Default::default(), SearchOrder::Nearby);
        let request = FileRequest { name, nearby, fallback: None, order, span: picture.request.span };
        self.try_open(&request).map_err(|error| error.message)
    }

    /// Opening each part again is also what makes it an input of this build.
    fn is_current(&mut self, known: &ConvertedPicture, picture: &Named) -> bool {
        let _ = self.charge(picture.found.bytes.len() / 1024);
        is_same(&known.file, &picture.found)
            && known.parts.iter().all(|(path, before)| match (before, self.open_part(picture, path)) {
                (Ok(before), Ok(now)) => is_same(before, &now),
                (Err(before), Err(now)) => *before == now,
                _ => false,
            })
    }

    /// Converts a picture only once, however many lines, passes and builds ask for it.
    fn converted(
        &mut self,
        picture: &Named,
        key: &PictureKey,
        reference: Option<Arc<Conversion>>,
    ) -> Outcome<Arc<Conversion>> {
        let known = self.options.cache.pictures.get(key).filter(|known| {
            known.reference.as_ref().map(Arc::as_ptr) == reference.as_ref().map(Arc::as_ptr)
                && self.is_current(known, picture)
        });
        let result = match known {
            Some(known) => known.result.clone(),
            None => {
                self.charge(100_000)?;
                let mut parts = Vec::new();
                let mut open = |path: &Path| {
                    let part = self.open_part(picture, path);
                    parts.push((path.to_owned(), part.clone()));
                    part
                };
                let result = picture::convert(&picture.found, key.layout, reference.as_deref(), &mut open);
                let (file, result) = (picture.found.clone(), result.map(Arc::new));
                let made = ConvertedPicture { file, parts, reference, result: result.clone() };
                self.options.cache.pictures.insert(key.clone(), Arc::new(made));
                result
            }
        };
        result.map_err(|error| self.refuse_picture(picture, error))
    }

    fn converted_alone(&mut self, picture: &Named, layout: Option<ImageLayout>) -> Outcome<Arc<Conversion>> {
        let conversion = self.converted(picture, &PictureKey::new(&picture.found, layout, None), None)?;
        conversion
            .check_layer(picture.layer.as_deref())
            .map_err(|error| self.refuse_picture(picture, error))?;
        Ok(conversion)
    }

    fn refuse_picture(&mut self, picture: &Named, reason: impl Display) -> Failed {
        self.unusable(&picture.found, reason)
    }

    fn image_layout(&mut self, arguments: List) -> Outcome<ImageLayout> {
        self.choose(arguments, 1, &ImageLayout::ALL.map(|layout| (layout.name(), layout)))
    }

    pub(super) fn include_image(&mut self, arguments: List) -> Outcome {
        let picture = self.open_picture(arguments, 0)?;
        let layout = self.image_layout(arguments)?;
        let reference =
            self.tree().argument(arguments, 2).map(|_| self.open_picture(arguments, 2)).transpose()?;
        let shared = reference.as_ref().map(|file| self.converted_alone(file, Some(layout))).transpose()?;
        let key = PictureKey::new(&picture.found, Some(layout), reference.as_ref().map(|file| &file.found));
        let conversion = self.converted(&picture, &key, shared)?;
        let bytes = conversion.image(layout, picture.layer.as_deref());
        let bytes = bytes.map_err(|error| self.refuse_picture(&picture, error))?;
        let used = PictureUse {
            path: key.path.clone(),
            layout: layout.converted_as(),
            reference: key.reference.clone(),
            usage: conversion.usage.clone(),
        };
        if self.dialect.extensions().pictures.this_pass.insert(key, used).is_none() {
            self.warn_if_quantised(&conversion);
            if let Some(warning) = &conversion.transparency {
                self.warn(Warning::TransparentIndex, warning.clone());
            }
        }
        self.emit(bytes);
        Ok(())
    }

    pub(super) fn include_palette(&mut self, arguments: List) -> Outcome {
        let picture = self.open_picture(arguments, 0)?;
        let layout = self.tree().argument(arguments, 1).map(|_| self.image_layout(arguments)).transpose()?;
        let conversion = self.converted_alone(&picture, layout)?;
        // With a layout, the warning goes to the line that emits the pixels.
        if layout.is_none() {
            self.warn_if_quantised(&conversion);
        }
        self.emit(conversion.palette());
        Ok(())
    }

    fn warn_if_quantised(&mut self, conversion: &Conversion) {
        if let Some(quantised) = conversion.quantised {
            self.warn(Warning::Quantised, quantised.to_string());
        }
    }
}
