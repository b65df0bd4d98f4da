//! Pages and charts that need nothing from outside. No text of a program is ever in a script.

const STYLE: &str = include_str!("page.css");
const COLOURS: [&str; 9] = [
    "#4269d0", "#efb118", "#ff725c", "#6cc5b0", "#3ca951", "#ff8ab7", "#a463f2", "#9498a0",
    "#9c6b4e",
];
/// The plotting area of a chart, and the room to its left.
const SIZE: (f64, f64) = (1000.0, 170.0);
const MARGIN: f64 = 70.0;

pub fn escape(text: &str) -> String {
    let entities = [
        ("&", "&amp;"),
        ("<", "&lt;"),
        (">", "&gt;"),
        ("\"", "&quot;"),
        ("'", "&#39;"),
        ("\0", "\u{fffd}"),
    ];
    entities
        .iter()
        .fold(text.into(), |text, (from, to)| text.replace(from, to))
}

pub fn page(title: &str, body: &str) -> String {
    let title = escape(title);
    format!(
        "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>\n\
         <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}</title><style>{STYLE}</style>\n<h1>{title}</h1>\n{body}</html>\n"
    )
}

/// The most that it shows, and how to write a value.
pub type Axis = (f64, fn(f64) -> String);

/// Both of its axes start at 0.
pub struct Chart {
    x: Axis,
    y: Axis,
    shapes: String,
    legend: Vec<String>,
}

impl Chart {
    pub fn new(x: Axis, y: Axis) -> Chart {
        let [x, y] = [x, y].map(|axis| (axis.0.max(f64::MIN_POSITIVE), axis.1));
        Chart {
            x,
            y,
            shapes: String::new(),
            legend: Vec::new(),
        }
    }

    fn at(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (SIZE.0 * x / self.x.0, SIZE.1 * (1.0 - y / self.y.0))
    }

    fn path(&self, points: impl Iterator<Item = (f64, f64)>) -> String {
        points
            .map(|point| self.at(point))
            .map(|(x, y)| format!("{x:.1},{y:.1} "))
            .collect()
    }

    /// Yields the colour of a new series, and its name as HTML.
    fn series(&mut self, name: &str) -> (&'static str, String) {
        let (colour, name) = (COLOURS[self.legend.len() % COLOURS.len()], escape(name));
        self.legend.push(format!(
            "<span><i style='background:{colour}'></i>{name}</span>"
        ));
        (colour, name)
    }

    /// Each series has a value for each of `xs`, and lies on those before it.
    pub fn stack(&mut self, xs: &[f64], series: &[(String, Vec<f64>)]) {
        let mut floor = vec![0.0; xs.len()];
        for (name, values) in series {
            let top = Vec::from_iter(floor.iter().zip(values).map(|(floor, value)| floor + value));
            let outline = xs.iter().zip(&top).chain(xs.iter().zip(&floor).rev());
            let (points, (colour, name)) =
                (self.path(outline.map(|(&x, &y)| (x, y))), self.series(name));
            self.shapes += &format!(
                "<polygon points='{points}' fill='{colour}'><title>{name}</title></polygon>"
            );
            floor = top;
        }
    }

    pub fn line(&mut self, name: &str, points: &[(f64, f64)]) {
        let (path, (colour, name)) = (self.path(points.iter().copied()), self.series(name));
        self.shapes += &format!("<polyline points='{path}' fill='none' stroke='{colour}'/>");
        for &point in points {
            let ((x, y), value) = (self.at(point), self.y.1(point.1));
            self.shapes += &format!(
                "<circle cx='{x:.1}' cy='{y:.1}' r='3.5' fill='{colour}'><title>{name}: {value}</title></circle>"
            );
        }
    }

    /// A tick above the chart, in one of two rows.
    pub fn mark(&mut self, x: f64, row: u8, title: &str) {
        let (x, y, title) = (self.at((x, 0.0)).0, -8 - 8 * i32::from(row), escape(title));
        self.shapes += &format!(
            "<rect class='mark{row}' x='{x:.1}' y='{y}' width='2' height='6'><title>{title}</title></rect>"
        );
    }

    pub fn html(&self) -> String {
        let ((width, height), mut axes) = (SIZE, String::new());
        for share in [0.0, 0.25, 0.5, 0.75, 1.0] {
            let (x, y) = (width * share, height * (1.0 - share));
            axes += &format!("<line x2='{width}' y1='{y}' y2='{y}'/>");
            axes += &format!(
                "<text x='-6' y='{y}' dy='4' text-anchor='end'>{}</text>",
                self.y.1(self.y.0 * share)
            );
            axes += &format!(
                "<text x='{x}' y='{height}' dy='16' text-anchor='middle'>{}</text>",
                self.x.1(self.x.0 * share)
            );
        }
        let view = format!("-{MARGIN} -20 {} {}", width + 1.5 * MARGIN, height + 42.0);
        format!(
            "<svg class=chart viewBox='{view}'>{axes}{}</svg><p class=legend>{}</p>\n",
            self.shapes,
            self.legend.concat()
        )
    }
}
