//! Studies that are made from another: for one of its solves, with other choices, or from what a pickle holds.

use super::file::DiscretizationKeys;
use super::{MethodChoice, MultiplierChoice, Overrides, Source, Study};
use crate::error::{Error, Result};
use crate::value::choice::ElementChoice;
use interlayer_core::Discretization;
use serde_json::{Value, json};

impl Study {
    /// The same study for a solve on one mesh of a given size. What the program would choose is then left to the file.
    pub fn for_one_mesh(self) -> Result<Self> {
        let Some(mut keys) = self
            .given
            .as_object()
            .filter(|_| self.accuracy.is_some() || !self.solver.discretization.planes.is_empty())
            .cloned()
        else {
            return Ok(self);
        };
        keys.shift_remove("sweep");
        keys.shift_remove("reference");
        let mut tree = Value::from(keys);
        if self.model.end().is_some() && tree["history"]["steps"].is_null() {
            tree["history"]["steps"] = self.solver.discretization.steps.into();
        }
        if tree["discretization"]["element"].is_null() && !self.solver.discretization.locking_free {
            tree["discretization"]["element"] = json!(ElementChoice::P2);
        }
        Self::from_tree(&self.source, &tree, &self.overrides).map_err(|fault| self.source.error(fault))
    }

    /// The same study with the spaces, the planes and the steps of one of its solves.
    pub fn discretized(&self, discretization: &Discretization) -> Self {
        let mut study = self.of_steps(discretization.steps);
        if !self.degrees.is_empty() || self.accuracy.is_some() {
            let keys = study.file.discretization.get_or_insert_default();
            if self.accuracy.is_some() {
                *keys = DiscretizationKeys { locking_free: keys.locking_free, ..Default::default() };
            }
            keys.element = Some(ElementChoice::of(discretization.order));
            keys.multiplier = keys.is_mixed().then(|| MultiplierChoice::of(discretization.multiplier));
            study.meshes = discretization.size_of_planes().map_or(study.meshes, |size| vec![size]);
            study.solver.discretization = discretization.clone();
        }
        study
    }

    /// The same with another degree, which its family has.
    pub fn of_degree(&self, degree: usize) -> Self {
        let mut discretization = self.solver.discretization.clone();
        discretization.order = discretization.order.with_degree(degree).unwrap_or(discretization.order);
        let named =
            self.file.discretization.as_ref().and_then(|keys| keys.multiplier).filter(|_| self.accuracy.is_none());
        discretization.multiplier = named.map_or(discretization.order.multiplier(), MultiplierChoice::space);
        self.discretized(&discretization)
    }

    /// The same with another number of steps.
    pub fn of_steps(&self, steps: usize) -> Self {
        let mut study = self.clone();
        study.solver.discretization.steps = steps;
        study
    }

    /// The same study with another multiplier space or method.
    pub fn with(&self, multiplier: Option<MultiplierChoice>, method: Option<MethodChoice>) -> Result<Self> {
        let (multiplier, method) = (multiplier.or(self.overrides.multiplier), method.or(self.overrides.method));
        let overrides = Overrides { multiplier, method, ..self.overrides.clone() };
        Self::from_tree(&self.source, &self.given, &overrides).map_err(|fault| self.source.error(fault))
    }

    /// What makes it again without any file: some keys, and the bytes of its mesh file and of any that that includes.
    pub fn packed(&self) -> Result<(Value, Vec<u8>)> {
        let mesh = self.file.model.mesh.as_ref().map(|name| &name.0);
        let mut bytes = mesh.map_or(Ok(Vec::new()), |name| self.source.companion(name))?;
        let mut included = Vec::new();
        for (name, file) in self.source.kept_files().into_iter().filter(|(name, _)| Some(name) != mesh) {
            included.push((name, file.len()));
            bytes.extend(file);
        }
        let keys = json!({"name": self.name, "keys": self.given, "overrides": self.overrides, "mesh": mesh, "included": included});
        Ok((keys, bytes))
    }

    /// The reverse of [`Self::packed`].
    pub fn unpacked(packed: &Value, mut mesh: &[u8]) -> Result<Self> {
        let included: Option<Vec<(String, usize)>> =
            serde_json::from_value(packed["included"].clone()).unwrap_or_default();
        let mut last = |(name, length): &(String, usize)| {
            Some((name.clone(), mesh.split_off(mesh.len().checked_sub(*length)?..)?.to_vec()))
        };
        let mut files: Vec<(String, Vec<u8>)> = included.iter().flatten().rev().filter_map(&mut last).collect();
        files.extend(packed["mesh"].as_str().map(|name| (name.to_owned(), mesh.to_vec())));
        let mut keys = packed["keys"].clone();
        // What was packed without that list was solved on the mesh's polygon.
        if let Some(model) = keys["model"].as_object_mut().filter(|_| included.is_none() && packed["mesh"].is_string())
        {
            model.insert("geometry".to_owned(), "polygon".into());
        }
        keys.as_object_mut().and_then(|keys| keys.insert("name".to_owned(), packed["name"].clone()));
        let source = Source::of_json(&keys.to_string()).keeping(files.into_iter().collect());
        let overrides =
            serde_json::from_value(packed["overrides"].clone()).map_err(|error| Error::Input(error.to_string()))?;
        Self::from_tree(&source, &keys, &overrides).map_err(|fault| source.error(fault))
    }
}
