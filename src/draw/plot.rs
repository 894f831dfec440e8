//! Plots of what circuits cost.

use plotters::coord::Shift;
use plotters::prelude::*;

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

/// A circuit's width in bits, its gates and its depth.
pub(crate) type Cost = [usize; 3];

/// One kind of circuit, at one or more widths.
pub(crate) struct Series {
    pub name: String,
    pub costs: Vec<Cost>,
}

const AXES: [&str; 3] = ["width in bits", "gates", "depth in gates"];
pub(crate) const BY_WIDTH: &[[usize; 2]] = &[[0, 1], [0, 2]];
pub(crate) const GATES_BY_DEPTH: &[[usize; 2]] = &[[2, 1]];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// A panel for each pair of `axes`, which index a [`Cost`], and a legend.
pub(crate) fn svg(title: &str, series: &[Series], axes: &[[usize; 2]]) -> Result<String> {
    let longest = series.iter().map(|series| series.name.chars().count().min(60) as u32).max().unwrap_or(0);
    let (panels, mut text) = (PANEL.0 * axes.len() as u32 + if axes.len() == 1 { 120 } else { 0 }, String::new());
    let size = (panels + 70 + 9 * longest, PANEL.1.max(70 + 26 * series.len() as u32));
    let mut draw = || -> Drawn {
        let root = SVGBackend::with_string(&mut text, size).into_drawing_area();
        root.fill(&WHITE)?;
        let (left, legend) = root.titled(title, (FONT, 22))?.split_horizontally(panels);
        left.split_evenly((1, axes.len())).iter().zip(axes).try_for_each(|(area, &axes)| panel(area, series, axes))?;
        for (index, series) in series.iter().enumerate() {
            let (colour, y) = (COLOURS[index % COLOURS.len()], 30 + 26 * index as i32);
            legend
                .draw(&(EmptyElement::at((22, y)) + Polygon::new(MARKERS[index % MARKERS.len()], colour.filled())))?;
            legend.draw(&Text::new(
                escape::plain(&series.name).chars().take(60).collect::<String>(),
                (40, y - 7),
                (FONT, 17),
            ))?;
        }
        root.present()
    };
    draw().map_err(|error| Diagnostic::new(format!("cannot draw the plot: {error}")))?;
    Ok(text)
}

fn panel(area: &Area, series: &[Series], axes: [usize; 2]) -> Drawn {
    let [width, height] = axes.map(|axis| {
        series.iter().flat_map(|series| &series.costs).map(|cost| cost[axis]).max().unwrap_or(0) * 106 / 100 + 1
    });
    let mut chart = ChartBuilder::on(area)
        .margin(18)
        .x_label_area_size(44)
        .y_label_area_size(64)
        .build_cartesian_2d(0..width, 0..height)?;
    let mut mesh = chart.configure_mesh();
    mesh.max_light_lines(1)
        .light_line_style(TRANSPARENT)
        .bold_line_style(RGBColor(226, 230, 236))
        .x_labels(9)
        .y_labels(9)
        .label_style((FONT, 15))
        .axis_desc_style((FONT, 17));
    mesh.x_desc(AXES[axes[0]]).y_desc(AXES[axes[1]]).draw()?;
    for (index, series) in series.iter().enumerate() {
        let (colour, points) =
            (COLOURS[index % COLOURS.len()], series.costs.iter().map(|cost| (cost[axes[0]], cost[axes[1]])));
        chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
        chart.draw_series(
            points.map(|point| EmptyElement::at(point) + Polygon::new(MARKERS[index % MARKERS.len()], colour.filled())),
        )?;
    }
    Ok(())
}
