//! Integrals over time that are taken piece by piece: the area under a survival curve that has a background,
//! whose hazard jumps every year, or a history; and the cumulative incidence of a cause.
//!
//! Each piece has Kronrod's rule of seven points, and is halved until Gauss's three among them agree with it.
//! The nodes that are left then give the derivatives.

use super::area::FURTHEST;
use super::people::People;
use super::rows::{Amounts, Rows};
use crate::data::Span;
use crate::family::{Level, Quantity};
use crate::math::jets::{logarithm, Jets, Order};
use crate::runtime::Runtime;
use crate::Result;

/// Each node on (−1, 1), with its weight in Kronrod's rule and in Gauss's.
const RULE: [[f64; 3]; 7] = [
    [-0.960_491_268_708_020_3, 0.104_656_226_026_467_27, 0.0],
    [-0.774_596_669_241_483_4, 0.268_488_089_868_333_44, 5.0 / 9.0],
    [-0.434_243_749_346_802_56, 0.401_397_414_775_962_2, 0.0],
    [0.0, 0.450_916_538_658_474_14, 8.0 / 9.0],
    [0.434_243_749_346_802_56, 0.401_397_414_775_962_2, 0.0],
    [0.774_596_669_241_483_4, 0.268_488_089_868_333_44, 5.0 / 9.0],
    [0.960_491_268_708_020_3, 0.104_656_226_026_467_27, 0.0],
];
/// The two rules must agree to this share of the whole integral. Kronrod's has twice the order, so the result
/// has eight digits beside a kink, and more elsewhere.
const AGREEMENT: f64 = 1e-7;
/// A piece is halved at most this often, which pins down a jump to 1e-12 of its width.
const MOST_HALVINGS: usize = 40;
/// Rows that a thread takes at a time.
const ROWS_AT_ONCE: usize = 32;
/// An area ends where the model, or the background and the discount, have lowered the log survival by this
/// much. That leaves out e^−30 = 1e-13 of those who started.
const LAST_FALL: f64 = 30.0;
/// It is also cut where the model has lowered it by this much, so that no piece holds a plunge between its
/// nodes.
const FIRST_FALL: f64 = 1.0;
/// A table's age and period often change within a day of each other. A span that is this much shorter than
/// the next takes that one's rate, which halves the work. With yearly rates, the area moves by under 1e-7 of
/// itself.
const SLIVER: f64 = 0.003;
/// An incidence is cut where the shares of the failures from all causes have these logits. The first and the
/// last leave out 1e-13 of them.
const INCIDENCE_LOGITS: [f64; 11] = [-30.0, -20.0, -13.0, -8.0, -4.0, -2.0, 0.0, 2.0, 5.0, 12.0, 30.0];

/// The area along a history is cut where the log survival has fallen by these amounts. The last is near the
/// least double.
const HISTORY_FALLS: [f64; 9] = [1e-4, 0.1, 1.0, 3.0, 10.0, 30.0, 100.0, 300.0, 700.0];
/// Before the first cut, it has pieces that begin this far back in the log of time. They leave out e^−32 =
/// 1e-14 of it.
const EARLY_DEPTHS: [f64; 4] = [32.0, 16.0, 8.0, 3.0];
/// A mean is infinite if the last time, times the survival there, is more than this share of the area before.
const HEAVY_TAIL: f64 = 1e-6;

/// A stretch of one row's variable of integration y.
#[derive(Clone, Copy)]
struct Piece {
    row: usize,
    ends: [f64; 2],
    /// The log of a factor of the integrand that no parameter affects: its value at `origin`, and its slope.
    origin: f64,
    log_factor: [f64; 2],
}

/// A point of the rule.
#[derive(Clone, Copy)]
struct Node {
    row: usize,
    time: f64,
    /// The log of the factor there.
    log_factor: f64,
    weight: f64,
}

impl Piece {
    fn nodes(self, time: impl Fn(usize, f64) -> f64) -> [Node; RULE.len()] {
        let (middle, half) = (0.5 * (self.ends[0] + self.ends[1]), 0.5 * (self.ends[1] - self.ends[0]));
        RULE.map(|[position, weight, _]| {
            let y = middle + half * position;
            let log_factor = self.log_factor[0] + self.log_factor[1] * (y - self.origin);
            Node { row: self.row, time: time(self.row, y), log_factor, weight: half * weight }
        })
    }

    /// Its two parts, which meet at y.
    fn cut(self, y: f64) -> [Self; 2] {
        [[self.ends[0], y], [y, self.ends[1]]].map(|ends| Self { ends, ..self })
    }
}

/// A piece for each of a row's `spans` until `end`. Its factor is the population's survival and the discount
/// at this `rate`, over the model's survival at the start, whose log is `entered`.
fn span_pieces(
    row: usize,
    spans: impl Iterator<Item = Span>,
    end: f64,
    rate: f64,
    entered: f64,
) -> Vec<Piece> {
    let (mut pieces, mut fall) = (Vec::<Piece>::new(), 0.0);
    for span in spans.take_while(|span| span.from < end) {
        let slope = span.rate + rate;
        let mut ends = [span.from, span.to.min(end).min(span.from + (LAST_FALL - fall) / slope)];
        let width = span.to - span.from;
        if let Some(last) =
            pieces.last().filter(|last| width.is_finite() && last.ends[1] - last.ends[0] < SLIVER * width)
        {
            ends[0] = last.ends[0];
            pieces.pop();
        }
        pieces.push(Piece { row, ends, origin: span.from, log_factor: [-entered - fall, -slope] });
        fall += slope * width;
        if fall >= LAST_FALL {
            break;
        }
    }
    pieces
}

/// Cuts in two whichever of `pieces` has y inside it.
fn cut_at(pieces: &mut Vec<Piece>, y: f64) {
    if let Some(i) = pieces.iter().position(|piece| piece.ends[0] < y && y < piece.ends[1]) {
        pieces.splice(i..=i, pieces[i].cut(y));
    }
}

impl Rows {
    /// When row i's hazard jumps or has a kink: where its covariates change, and where any acceleration
    /// starts.
    fn breaks(&self, i: usize) -> impl Iterator<Item = f64> + '_ {
        let changes = self.history.iter().flat_map(move |history| &history.starts_of(i)[1..]);
        let changes =
            changes.map(|&age| self.acceleration.map_or(age, |acceleration| acceleration.time(age)));
        changes.chain(self.acceleration.map(|acceleration| acceleration.start()))
    }

    /// Each row's integral over its `pieces`, of their factor times what `logs` gives the log of. That is
    /// given the row of each node, and its `time`.
    fn integrals(
        &self,
        pieces: impl Fn(usize) -> Vec<Piece> + Sync,
        time: impl Fn(usize, f64) -> f64 + Sync,
        logs: impl Fn(Self, &[f64], Order) -> Jets + Sync,
        order: Order,
        runtime: &Runtime,
    ) -> Result<Jets> {
        let terms = |nodes: &[Node], order: Order| {
            let (rows, times): (Vec<usize>, Vec<f64>) =
                nodes.iter().map(|node| (node.row, node.time)).unzip();
            logs(self.picked(&rows), &times, order).through(|j, log| {
                let term = nodes[j].weight * (log + nodes[j].log_factor).exp();
                [term, term, 1.0]
            })
        };
        let blocks = runtime.map((0..self.len()).step_by(ROWS_AT_ONCE), |first| {
            let rows = first..self.len().min(first + ROWS_AT_ONCE);
            let (mut open, mut totals) =
                (rows.clone().flat_map(&pieces).collect::<Vec<_>>(), vec![0.0; rows.len()]);
            let mut settled = Vec::new();
            for halvings in 0..=MOST_HALVINGS {
                let nodes: Vec<Node> = open.iter().flat_map(|piece| piece.nodes(&time)).collect();
                if nodes.is_empty() {
                    break;
                }
                let found = terms(&nodes, Order::Value);
                let by_piece =
                    || open.iter().zip(found.values().chunks(RULE.len()).zip(nodes.chunks(RULE.len())));
                by_piece()
                    .for_each(|(piece, (terms, _))| totals[piece.row - first] += terms.iter().sum::<f64>());
                let (mut halves, mut kept) = (Vec::new(), totals.clone());
                for (piece, (terms, nodes)) in by_piece() {
                    let gap: f64 =
                        terms.iter().zip(RULE).map(|(term, rule)| term * (1.0 - rule[2] / rule[1])).sum();
                    if gap.abs() > AGREEMENT * totals[piece.row - first] + f64::MIN_POSITIVE
                        && halvings < MOST_HALVINGS
                    {
                        kept[piece.row - first] -= terms.iter().sum::<f64>();
                        halves.extend(piece.cut(0.5 * (piece.ends[0] + piece.ends[1])));
                    } else if order != Order::Value {
                        settled
                            .extend(nodes.iter().zip(terms).filter(|pair| *pair.1 > 0.0).map(|pair| *pair.0));
                    }
                }
                (open, totals) = (halves, kept);
            }
            let mut sums = self.constant(totals, order);
            if !settled.is_empty() {
                for (sums, terms) in sums.planes_mut().zip(terms(&settled, order).planes_mut()).skip(1) {
                    // Where the survival is 1 to within rounding, its derivatives may be lost.
                    let known = settled.iter().zip(terms).filter(|pair| pair.1.is_finite());
                    known.for_each(|(node, term)| sums[node.row - first] += *term);
                }
            }
            Ok(sums)
        })?;
        let mut all = self.constant(vec![0.0; self.len()], order);
        for (number, mut block) in blocks.into_iter().enumerate() {
            for (plane, part) in all.planes_mut().zip(block.planes_mut()) {
                plane[number * ROWS_AT_ONCE..][..part.len()].copy_from_slice(part);
            }
        }
        Ok(all)
    }

    /// The area under each row's survival from all causes, from `start`, where it is taken to be 1 whatever
    /// the parameters. Time counts less by `rate` for each unit.
    pub fn areas_among(
        &self,
        people: &People,
        [start, to]: [&[f64]; 2],
        rate: f64,
        order: Order,
        runtime: &Runtime,
    ) -> Result<Jets> {
        let model = self.picked(&Vec::from_iter(0..self.len()));
        let entered = model.log_values(Quantity::Survival, start);
        let [steep, last] = [FIRST_FALL, LAST_FALL].map(|fall| {
            model.quantiles(Level::LogSurvival, &entered.iter().map(|log| log - fall).collect::<Vec<_>>())
        });
        let pieces = |row: usize| {
            let (spans, end) = (people.spans(row, start[row]), to[row].min(last[row]));
            let mut pieces = span_pieces(row, spans, end, rate, entered[row]);
            for cut in self.breaks(row).chain([steep[row]]) {
                cut_at(&mut pieces, cut);
            }
            pieces
        };
        let logs = |rows: Self, times: &[f64], order| rows.logs(Quantity::Survival, times, order);
        self.integrals(pieces, |_, time| time, logs, order, runtime)
    }

    /// The same for rows with a history and no background. The variable is the log of the time since `start`.
    pub fn areas_along(
        &self,
        [start, to]: [&[f64]; 2],
        rate: f64,
        order: Order,
        runtime: &Runtime,
    ) -> Result<Jets> {
        let entered = self.log_values(Quantity::Survival, start);
        let cuts = HISTORY_FALLS.map(|fall| {
            self.quantiles(Level::LogSurvival, &entered.iter().map(|log| log - fall).collect::<Vec<_>>())
        });
        let width = |i: usize| (to[i] - start[i]).min(LAST_FALL / rate).min(FURTHEST);
        let distance =
            |time: f64, i: usize| (time - start[i]).clamp(f64::MIN_POSITIVE, f64::MAX).min(width(i));
        let pieces = |row: usize| {
            let ends = cuts.each_ref().map(|cut| distance(cut[row], row).ln());
            let first = self.breaks(row).filter(|&time| time > start[row]).fold(cuts[0][row], f64::min);
            let y: Vec<f64> =
                EARLY_DEPTHS.iter().map(|depth| distance(first, row).ln() - depth).chain(ends).collect();
            let rising = y.windows(2).filter(|ends| ends[0] < ends[1] && entered[row].is_finite());
            let log_factor = [-entered[row], 1.0];
            let mut pieces =
                rising.map(|ends| Piece { row, ends: [ends[0], ends[1]], origin: 0.0, log_factor }).collect();
            self.breaks(row).for_each(|time| cut_at(&mut pieces, (time - start[row]).ln()));
            pieces
        };
        let logs = |rows: Self, times: &[f64], order| {
            rows.logs(Quantity::Survival, times, order)
                .through(|j, log| [log - rate * (times[j] - rows.ages[j]), 1.0, 0.0])
        };
        let mut from_start = self.clone();
        from_start.ages = start.to_vec();
        let mut areas = from_start.integrals(pieces, |i, y| start[i] + y.exp(), logs, order, runtime)?;
        let last: Vec<f64> =
            (0..self.len()).map(|i| start[i] + distance(cuts[cuts.len() - 1][i], i)).collect();
        for (i, log) in self.log_values(Quantity::Survival, &last).into_iter().enumerate() {
            let tail = (log - entered[i] + (last[i] - start[i]).ln()).exp();
            if to[i] == f64::INFINITY && rate == 0.0 && tail > HEAVY_TAIL * areas.values()[i] {
                areas.set_constant(i, f64::INFINITY);
            }
        }
        Ok(areas)
    }

    /// The chance of failing by `at` from one of the rows' `causes`, while all the model's causes compete,
    /// for those who have reached the age `given`. The variable is the log of the time since then, in which a
    /// pole of the density and a long tail are both smooth.
    pub fn incidence(&self, at: &[f64], given: &[f64], order: Order, runtime: &Runtime) -> Result<Amounts> {
        let given = self.reached(given);
        let (survived, left) =
            (self.log_survival_from_birth(&given, order), self.log_values(Quantity::Survival, at));
        let cuts = INCIDENCE_LOGITS.map(|logit| {
            let level = |(&from, to): (&f64, &f64)| {
                from + ((to - from).min(0.0).exp_m1() / (1.0 + (-logit).exp())).ln_1p()
            };
            self.quantiles(
                Level::LogSurvival,
                &survived.values().iter().zip(&left).map(level).collect::<Vec<_>>(),
            )
        });
        // On the whole line, times are counted from a little before the first cut.
        let origin = |i: usize| match given[i].max(self.family().domain()[0]) {
            f64::NEG_INFINITY => 2.0 * cuts[0][i] - cuts[1][i],
            age => age,
        };
        let pieces = |row: usize| {
            let (least, most) =
                ((f64::EPSILON * origin(row).abs()).max(f64::MIN_POSITIVE), at[row].min(f64::MAX));
            let y = cuts.each_ref().map(|cut| (cut[row].min(most) - origin(row)).max(least).ln());
            let log_factor = [-survived.values()[row], 1.0];
            let rising = y.windows(2).filter(|ends| ends[0] < ends[1]);
            let mut pieces =
                rising.map(|ends| Piece { row, ends: [ends[0], ends[1]], origin: 0.0, log_factor }).collect();
            self.breaks(row).for_each(|time| cut_at(&mut pieces, (time - origin(row)).ln()));
            pieces
        };
        let logs = |mut rows: Self, times: &[f64], order| {
            let survivals = rows.logs(Quantity::Survival, times, order);
            rows.model = rows.model.acting(self.causes);
            rows.logs(Quantity::Hazard, times, order).plus(1.0, &survivals)
        };
        let chances = self.integrals(pieces, |i, y| origin(i) + y.exp(), logs, order, runtime)?;
        // The factor has the value of the survival to `given`, but not its derivatives.
        let logs = chances.through(|_, chance| logarithm(chance)).plus(-1.0, &survived);
        Ok(Amounts::from_logs(logs.through(|i, log| [log + survived.values()[i], 1.0, 0.0])))
    }
}
