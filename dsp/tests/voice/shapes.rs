//! Shapes before they are played.

use segue_dsp::oscillator::{Cycle, Drawing, Segment, Shape, ShapeError, Stock};

use crate::model::Model;
use crate::tone::Tone;
use crate::{Bar, db, difference, peak, seeds};

#[test]
fn a_cycle_has_the_values_mean_and_harmonics_of_its_definition() {
    let mut bar = Bar::new("a cycle against its definition, dB", -120.0);
    for (seed, mut random) in seeds(100) {
        let tone = Tone::random(&mut random, 24, 48_000.0);
        let ((shape, model), window) = (&tone.shapes[0], tone.window);
        let (width, sync) = (tone.settings.width.into(), tone.settings.sync.into());
        let (cycle, model) =
            (Cycle { shape, width, sync, window }, model.warped(width, sync, window));
        let exact: Vec<_> = model.series(20)[1..].iter().map(|term| 2.0 * term.norm()).collect();
        let mut errors = difference(&cycle.harmonics(20), &exact);
        errors.push(cycle.mean() - model.mean());
        errors.extend([(); 50].map(|()| random.f64()).map(|x| cycle.value(x) - model.value(x)));
        bar.hold(db(peak(&errors)), format_args!("seed {seed}: {tone}"));
    }
}

#[test]
fn a_lopsided_wave_has_no_dc_from_its_first_cycle_on() {
    let mut tone = Tone::new(Model::stock(Stock::Pulse), 48.0, 48_000.0);
    tone.settings.width = 0.02;
    for cycle in tone.play(48_000.0, 10_000).chunks(1000) {
        assert!((cycle.iter().sum::<f64>() / 1000.0).abs() < 1e-3);
    }
}

#[test]
fn an_invalid_shape_is_refused_with_the_pieces_number() {
    let flat = |end| Segment::line(end, 0.0, 0.0);
    let second = |y| vec![flat(0.5), Segment { end: 1.0, bezier: [0.0, 0.0, y, 0.0] }];
    for (segments, words) in [
        (vec![], "at least one piece"),
        (vec![flat(0.0), flat(1.0)], "piece 1 ends at 0,"),
        (vec![flat(0.5), flat(0.4), flat(1.0)], "piece 2 ends at 0.4"),
        (vec![flat(0.2), flat(0.5), flat(0.5), flat(1.0)], "piece 3 ends at 0.5"),
        (vec![flat(0.5), flat(1.5)], "piece 2 ends at 1.5"),
        (vec![flat(0.5), flat(0.9)], "piece 2 is the last"),
        (vec![flat(0.5), flat(f64::NAN), flat(1.0)], "piece 2 holds a number that is not finite"),
        (second(f64::INFINITY), "piece 2 holds a number that is not finite"),
        (second(-1e30), "piece 2 has an ordinate beyond"),
        ((1..=1025).map(|n| flat(f64::from(n) / 1025.0)).collect(), "piece 1025 is one too many"),
    ] {
        let pieces: Vec<_> = segments.iter().map(|piece| (piece.end, &piece.bezier[..])).collect();
        for error in [Shape::new(&pieces).unwrap_err(), Drawing::new(segments.clone()).unwrap_err()]
        {
            assert!(error.to_string().contains(words), "{error}");
        }
    }
    let error = Shape::new(&[(0.5, &[1.0]), (1.0, &[0.1; 9])]).unwrap_err();
    assert_eq!(error, ShapeError::DegreeTooHigh { piece: 2, degree: 8 });
}
