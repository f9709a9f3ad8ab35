//! A sweep's charts and heat maps.

use super::statistics::{Estimate, Group, Statistics};
use crate::experiment::file_stem;
use crate::output::{Chart, HeatMap, Intervals, PALETTE, Panel, Series, Style};

pub struct Figure {
    /// The name of its file.
    pub name: String,
    pub svg: String,
}

/// Draws one metric.
pub struct Figures<'a> {
    pub statistics: &'a Statistics<'a>,
    pub column: usize,
    /// The metric's name in files.
    pub key: &'a str,
    /// Its name for people, with its unit.
    pub heading: String,
    /// The lanes' names, as a figure that is shown alone must give them.
    pub lanes: &'a [String],
}

impl Figures<'_> {
    /// The metric against each charted key. The lanes are compared in a figure of their own if there is no such key, or if
    /// the metric `leads` the report.
    pub fn all(&self, leads: bool) -> Vec<Figure> {
        let mut figures: Vec<Figure> =
            self.statistics.charted_keys().into_iter().map(|key| self.against(key)).collect();
        if figures.is_empty() || (leads && self.lanes.len() > 1) {
            figures.push(self.by_lane());
        }
        figures.extend(self.statistics.mapped_keys().into_iter().flat_map(|keys| self.maps(keys)));
        figures
    }

    /// Each lane's mean, and beside that its paired difference from the first lane.
    fn by_lane(&self) -> Figure {
        let Self { statistics, column, lanes, .. } = *self;
        let value = |estimate: Option<Estimate>| (ends(estimate), estimate.map(Estimate::show).unwrap_or_default());
        let mut panels = vec![Panel {
            label: self.heading.clone(),
            values: (0..lanes.len()).map(|lane| value(statistics.estimate(lane, Group::All, column))).collect(),
            marks: if statistics.is_share(column) { vec![0.0, 1.0] } else { Vec::new() },
        }];
        if lanes.len() > 1 {
            panels.push(Panel {
                label: format!("Paired difference from {}", statistics.plan.lanes[0]),
                values: (0..lanes.len()).map(|lane| value(statistics.difference(lane, Group::All, column))).collect(),
                marks: vec![0.0],
            });
        }
        let rows = lanes.iter().cloned().zip(PALETTE.into_iter().cycle()).collect();
        self.figure("lane", Intervals { title: self.title(), rows, panels }.svg())
    }

    fn against(&self, key: usize) -> Figure {
        let (varied, levels) = (&self.statistics.plan.varied[key], &self.statistics.levels[key]);
        // Values that are evenly spread in their logarithm are drawn evenly spread, which makes a logarithmic axis.
        let xs = levels.numbers.as_ref().filter(|_| !varied.logarithmic);
        let style = if levels.numbers.is_some() { Style::LineAndDots } else { Style::Dots };
        let series = |lane: usize| {
            // Error bars at one category stand side by side.
            let aside =
                if style == Style::Dots { 0.4 * ((lane as f64 + 0.5) / self.lanes.len() as f64 - 0.5) } else { 0.0 };
            let place = |level: usize| (xs.map_or(level as f64 + aside, |xs| xs[level]), Group::Level { key, level });
            let mut places: Vec<_> = (0..levels.cells.len()).map(place).collect();
            places.sort_by(|a, b| a.0.total_cmp(&b.0));
            self.series(lane, places, style)
        };
        let x_categories = if xs.is_some() { Vec::new() } else { levels.labels.clone() };
        let is_binned = varied.is_drawn() && self.statistics.plan.seeds > 1;
        let chart = Chart {
            title: self.title() + if is_binned { " shared among the bins" } else { "" },
            x_label: varied.key.clone(),
            y_label: self.heading.clone(),
            series: (0..self.lanes.len()).map(series).collect(),
            x_categories,
        };
        self.figure(&varied.key, chart.svg())
    }

    fn series(&self, lane: usize, places: impl IntoIterator<Item = (f64, Group)>, style: Style) -> Series {
        let colour = PALETTE[lane % PALETTE.len()];
        let mut series = Series { name: self.lanes[lane].clone(), colour, style, ..Series::default() };
        for (x, group) in places {
            let [mean, low, high] = ends(self.statistics.estimate(lane, group, self.column));
            series.points.push([x, mean]);
            series.band.push([x, low, high]);
        }
        series
    }

    fn title(&self) -> String {
        match self.statistics.plan.seeds {
            1 => "One seed".to_owned(),
            seeds => format!("Mean and 95 % interval, from {seeds} seeds"),
        }
    }

    fn figure(&self, by: &str, svg: String) -> Figure {
        Figure { name: file_stem(&format!("{}-by-{by}", self.key)) + ".svg", svg }
    }

    /// One for each lane, on one colour scale.
    fn maps(&self, keys: [usize; 2]) -> Vec<Figure> {
        let Statistics { plan, levels, .. } = self.statistics;
        let ([xs, ys], [x_label, y_label]) =
            (keys.map(|key| &levels[key].labels), keys.map(|key| &plan.varied[key].key));
        let grid = |lane| -> Vec<Vec<f64>> {
            let mean =
                |x, y| self.statistics.estimate(lane, Group::Cell([x, y]), self.column).map_or(f64::NAN, |e| e.mean);
            (0..ys.len()).map(|y| (0..xs.len()).map(|x| mean(x, y)).collect()).collect()
        };
        let grids: Vec<_> = (0..self.lanes.len()).map(grid).collect();
        let extreme = |pick: fn(f64, f64) -> f64| grids.iter().flatten().flatten().copied().fold(f64::NAN, pick);
        let range = Some([extreme(f64::min), extreme(f64::max)]);
        let figure = |(lane, values): (usize, Vec<Vec<f64>>)| {
            let title = format!("{}: {}", self.heading, self.lanes[lane]);
            let (x_label, y_label) = (x_label.clone(), y_label.clone());
            let map = HeatMap { title, x_label, y_label, xs: xs.clone(), ys: ys.clone(), values, range };
            Figure { name: file_stem(&format!("{}-map-{}", self.key, plan.lanes[lane])) + ".svg", svg: map.svg() }
        };
        grids.into_iter().enumerate().map(figure).collect()
    }
}

/// The mean and the ends of its interval. NaN, which is not drawn, stands for what is missing.
fn ends(estimate: Option<Estimate>) -> [f64; 3] {
    estimate.map_or([None; 3], |it| [Some(it.mean), it.low, it.high]).map(|end| end.unwrap_or(f64::NAN))
}
