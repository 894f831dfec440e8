//! Plots of what circuits cost.

use indexmap::IndexMap;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::analysis::{Compared, Family};
use crate::diagnostic::{Diagnostic, Result};
use crate::report::escape;

/// Okabe and Ito's colours, which colour-blind readers can tell apart. Each series has its own marker too.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const MARKERS: [&[(i32, i32)]; 6] = [
    &[(-2, -6), (2, -6), (6, -2), (6, 2), (2, 6), (-2, 6), (-6, 2), (-6, -2)],
    &[(-5, -5), (5, -5), (5, 5), (-5, 5)],
    &[(0, -7), (7, 5), (-7, 5)],
    &[(0, -7), (5, 0), (0, 7), (-5, 0)],
    &[(0, 7), (7, -5), (-7, -5)],
    &[(-2, -7), (2, -7), (2, -2), (7, -2), (7, 2), (2, 2), (2, 7), (-2, 7), (-2, 2), (-7, 2), (-7, -2), (-2, -2)],
];
const FONT: &str = "sans-serif";
const PANEL: (u32, u32) = (520, 440);

/// The most characters of a name in the legend.
const NAME_LENGTH: usize = 60;

/// One circuit.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Sample {
    bits: usize,
    gates: usize,
    depth: usize,
}

/// Each kind of circuit, at one or more widths.
type Series<'a> = IndexMap<&'a str, Vec<Sample>>;

#[derive(Clone, Copy)]
struct Axis {
    title: &'static str,
    read: fn(&Sample) -> usize,
}

const WIDTH: Axis = Axis { title: "width in bits", read: |sample| sample.bits };
const GATES: Axis = Axis { title: "gates", read: |sample| sample.gates };
const DEPTH: Axis = Axis { title: "depth in gates", read: |sample| sample.depth };

#[derive(Clone, Copy)]
struct Panel {
    x: Axis,
    y: Axis,
}

const BY_WIDTH: &[Panel] = &[Panel { x: WIDTH, y: GATES }, Panel { x: WIDTH, y: DEPTH }];
const GATES_BY_DEPTH: &[Panel] = &[Panel { x: DEPTH, y: GATES }];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

impl Compared {
    /// An SVG file of cost against width, where every circuit comes at several. Otherwise, and for the carry
    /// networks, it is of gates against depth.
    pub fn plot(&self) -> Result<String> {
        let mut series = Series::new();
        for row in &self.rows {
            let (name, bits) = match &row.family {
                Some(Family { name, bits }) => (name, *bits),
                None => (&row.circuit, 0),
            };
            series.entry(name).or_default().push(Sample { bits, gates: row.stats.gates, depth: row.stats.depth });
        }
        for samples in series.values_mut() {
            samples.sort_unstable();
        }
        if self.is_of_networks {
            let first = series.values().take(1).flatten();
            let widths: Vec<String> = first.map(|sample| sample.bits.to_string()).collect();
            svg(&format!("Carry networks at {} bits", widths.join(", ")), &series, GATES_BY_DEPTH)
        } else if series.values().all(|samples| samples.len() > 1) {
            svg("Gates and depth against width", &series, BY_WIDTH)
        } else {
            svg("Gates against depth", &series, GATES_BY_DEPTH)
        }
    }
}

fn colour(series: usize) -> RGBColor {
    COLOURS[series % COLOURS.len()]
}

fn marker(series: usize) -> Polygon<(i32, i32)> {
    Polygon::new(MARKERS[series % MARKERS.len()], colour(series).filled())
}

/// The panels in a row, and a legend.
fn svg(title: &str, series: &Series, panels: &[Panel]) -> Result<String> {
    let longest = series.keys().map(|name| name.chars().count().min(NAME_LENGTH) as u32).max().unwrap_or(0);
    let panels_width = PANEL.0 * panels.len() as u32 + if panels.len() == 1 { 120 } else { 0 };
    let size = (panels_width + 70 + 9 * longest, PANEL.1.max(70 + 26 * series.len() as u32));
    let mut text = String::new();
    let mut draw = || -> Drawn {
        let root = SVGBackend::with_string(&mut text, size).into_drawing_area();
        root.fill(&WHITE)?;
        let (left, right) = root.titled(title, (FONT, 22))?.split_horizontally(panels_width);
        for (area, panel) in left.split_evenly((1, panels.len())).iter().zip(panels) {
            panel.draw(area, series)?;
        }
        legend(&right, series)?;
        root.present()
    };
    draw().map_err(|error| Diagnostic::new(format!("cannot draw the plot: {error}")))?;
    Ok(text)
}

fn legend(area: &Area, series: &Series) -> Drawn {
    for (index, name) in series.keys().enumerate() {
        let y = 30 + 26 * index as i32;
        let name: String = escape::plain(name).chars().take(NAME_LENGTH).collect();
        area.draw(&(EmptyElement::at((22, y)) + marker(index)))?;
        area.draw(&Text::new(name, (40, y - 7), (FONT, 17)))?;
    }
    Ok(())
}

impl Panel {
    fn draw(self, area: &Area, series: &Series) -> Drawn {
        let end = |axis: Axis| series.values().flatten().map(axis.read).max().unwrap_or(0) * 106 / 100 + 1;
        let mut chart = ChartBuilder::on(area)
            .margin(18)
            .x_label_area_size(44)
            .y_label_area_size(64)
            .build_cartesian_2d(0..end(self.x), 0..end(self.y))?;
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(1)
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(226, 230, 236))
            .x_labels(9)
            .y_labels(9)
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 17));
        mesh.x_desc(self.x.title).y_desc(self.y.title).draw()?;
        for (index, samples) in series.values().enumerate() {
            let points = samples.iter().map(|sample| ((self.x.read)(sample), (self.y.read)(sample)));
            chart.draw_series(LineSeries::new(points.clone(), colour(index).stroke_width(2)))?;
            chart.draw_series(points.map(|point| EmptyElement::at(point) + marker(index)))?;
        }
        Ok(())
    }
}
