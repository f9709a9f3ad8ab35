//! A sweep's page and figures. They begin with what was asked.

use std::path::Path;

use super::Overview;
use crate::experiment::report::add_scene;
use crate::experiment::sweep::figures::{Figure, Figures};
use crate::experiment::sweep::folder::{FIGURES, MEANS, REPORT, SCENE};
use crate::experiment::sweep::manifest::Manifest;
use crate::input::Result;
use crate::output::{Folder, Page, shell_quote};

const METHOD: &str = "Each value is a mean over the seeds, with its 95 % interval: Student's, or for success Wilson's \
    binomial one. A seed's runs are first averaged over the keys that are not shown. Random draws are gathered into equal \
    bins. A run that diverged or failed did not succeed, and is in no other mean. Nor is one that a metric does not apply \
    to, such as one that never settles.";
const PAIRING: &str = "Each run is compared with the first lane's run of the same seed and values, if both have the metric. \
    The interval is Student's, or for success Bonett and Price's. If it holds 0, these seeds do not tell the lanes apart.";
/// The metrics that do not lead are drawn only if they make no more figures than this.
const MOST_OTHER_FIGURES: usize = 40;

impl Overview<'_> {
    pub(super) fn write_page(&self, files: &mut Folder) -> Result<()> {
        let Manifest { identity, description, .. } = self.manifest;
        let mut page = Page::new(&description.title);
        for &column in &self.leading {
            self.add_figures(&mut page, files, column, self.figures(column))?;
        }
        self.notes().iter().for_each(|note| page.paragraph(note));
        page.warnings(self.warnings());

        page.heading("All metrics");
        page.paragraph(METHOD);
        page.table(&self.table());
        if let Some(differences) = self.differences(self.metrics().map(|(column, _)| column)) {
            page.paragraph(PAIRING);
            page.table(&differences);
        }
        let others = self.metrics().map(|(column, _)| column).filter(|column| !self.leading.contains(column));
        let others: Vec<_> = others.map(|column| (column, self.figures(column))).collect();
        if others.iter().map(|(_, figures)| figures.len()).sum::<usize>() <= MOST_OTHER_FIGURES {
            others.into_iter().try_for_each(|(column, figures)| self.add_figures(&mut page, files, column, figures))?;
        } else {
            page.paragraph(&format!(
                "{MEANS} has the numbers of those that are not drawn. --metric draws any of them."
            ));
        }

        let mut options = identity.plan.options();
        options.extend(self.asked.iter().map(|metric| format!("--metric={}", metric.key())));
        let options: Vec<String> = options.iter().map(|option| shell_quote(option)).collect();
        page.heading("To reproduce it");
        page.paragraph(&format!(
            "With armlab {}, and the scene below, which is {SCENE} in this folder:",
            identity.armlab
        ));
        page.code(&format!("armlab sweep {SCENE} {} --out again", options.join(" ")));
        add_scene(&mut page, &description.scene);
        files.write(REPORT, page.html())
    }

    fn figures(&self, column: usize) -> Vec<Figure> {
        let Manifest { identity, description, .. } = self.manifest;
        let label = |(lane, name): (usize, &String)| self.with_part(description.label(name), lane, column);
        let lanes: Vec<String> = identity.plan.lanes.iter().enumerate().map(label).collect();
        let (statistics, metric) = (&self.statistics, identity.metrics[column]);
        Figures { statistics, column, key: metric.key(), heading: self.heading(metric), lanes: &lanes }
            .all(self.leading.contains(&column))
    }

    fn add_figures(&self, page: &mut Page, files: &mut Folder, column: usize, figures: Vec<Figure>) -> Result<()> {
        figures.iter().try_for_each(|figure| files.write(Path::new(FIGURES).join(&figure.name), &figure.svg))?;
        let metric = self.statistics.metrics[column];
        page.heading(metric.label());
        page.paragraph(metric.meaning());
        page.figures(figures.into_iter().map(|figure| figure.svg));
        Ok(())
    }
}
