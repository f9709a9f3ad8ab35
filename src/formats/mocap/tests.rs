use nalgebra::Vector3;
use proptest::prelude::*;

use super::{Bodies, MotionCapture};
use crate::input::{Result, Text};

const HEAD: &str = "Objects\n50\n,,Global Angle a:palm,,,,,,Global Angle a:elbow,,,,,,\n\
    Frame,Sub Frame,RX,RY,RZ,TX,TY,TZ,RX,RY,RZ,TX,TY,TZ\n,,rad,rad,rad,mm,mm,mm,rad,rad,rad,mm,mm,mm\n";

/// A hand that goes along x at 1 m/s, with its elbow 0.2 m behind. `spoil` may change the hand's x cell on a frame.
fn export(spoil: impl Fn(u32) -> Option<&'static str>) -> String {
    let row = |frame: u32| {
        let x = spoil(frame).map_or((20 * frame).to_string(), str::to_owned);
        format!("{},0,0,0,0,{x},0,500,0,0,0,{},200,500\n", frame + 7, 20 * frame)
    };
    HEAD.to_owned() + &(0..50).map(row).collect::<String>()
}

fn read(content: &str, bodies: Option<[&str; 2]>) -> Result<(MotionCapture, Vec<String>)> {
    let bodies = bodies.map(|[hand, elbow]| Bodies { hand: hand.into(), elbow: Some(elbow.into()) });
    let mut warnings = Vec::new();
    Ok((MotionCapture::parse(&Text::new("r.csv", content), bodies.as_ref(), &mut warnings)?, warnings))
}

#[test]
fn gaps_and_glitches_are_bridged_with_a_warning_each() {
    let spoiled = export(|frame| [(10, ""), (11, ""), (30, "1900")].iter().find(|it| it.0 == frame).map(|it| it.1));
    let (recording, warnings) = read(&spoiled, Some(["palm", "a:elbow"])).unwrap();
    for t in (0..97).map(|step| f64::from(step) / 100.0) {
        let (position, velocity) = recording.hand.at(t);
        assert!((position - Vector3::new(t, 0.0, 0.5)).norm() < 1e-12 && (velocity - Vector3::x()).norm() < 1e-9);
        assert!((recording.elbow.as_ref().unwrap().at(t).0 - Vector3::new(t, 0.2, 0.5)).norm() < 1e-12);
    }
    assert!(warnings[0].contains("missing in 2 of 50") && warnings[1].contains("first at 0.6 s"), "{warnings:?}");
    assert_eq!(recording.hand.at(9.0), (Vector3::new(0.98, 0.0, 0.5), Vector3::zeros()));
}

#[test]
fn an_export_that_a_spreadsheet_saved_again_is_the_same_reach() {
    let original = export(|frame| (frame == 5).then_some("100.5"));
    let each_line = |change: fn(&str) -> String| original.lines().map(|line| change(line) + "\n").collect::<String>();
    let european = |separator| original.replace("Objects", "Objects,,").replace(',', separator).replace('.', ",");
    let quoted = each_line(|line| format!("\"{}\"", line.replace(',', "\",\"")));
    for saved in [
        european(";"),
        european("\t"),
        format!("sep=;\n{}", european(";")),
        quoted.replace('.', ","),
        quoted,
        format!("Reach 3, Monday\n,,,\n{original},,,\n\n"),
        each_line(|line| format!(",{line}")),
        each_line(|line| format!("{line}\n")),
        format!("Devices\n1000\n,,Plate\nFrame,Sub Frame,Fx\n,,N\n1,0,3\n\n{original}\nTrajectories\n50\n"),
        // A spreadsheet may drop the empty cells of a body that was hidden.
        original.replace(",0,0,0,400,200,500\n", "\n"),
    ] {
        let (recording, _) = read(&saved, Some(["palm", "elbow"])).expect(&saved);
        assert!((recording.hand.at(0.1).0 - Vector3::new(0.1005, 0.0, 0.5)).norm() < 1e-12, "{saved}");
        assert!((recording.elbow.unwrap().at(0.98).0 - Vector3::new(0.98, 0.2, 0.5)).norm() < 1e-12, "{saved}");
    }
}

#[test]
fn a_plain_table_plays_from_its_first_row() {
    let (recording, warnings) = read("t,hand.x,hand.y,hand.z\n5,0,0,1\n5.25,,,\n5.5,0.5,0,1\n7,2,0,1\n", None).unwrap();
    assert_eq!(recording.hand.at(1.0), (Vector3::new(1.0, 0.0, 1.0), Vector3::x()));
    assert!(recording.elbow.is_none() && warnings.len() == 1);
}

#[test]
fn what_cannot_be_played_is_named_and_placed() {
    let (sound, both) = (export(|_| None), Some(["palm", "elbow"]));
    for (content, bodies, cause, place) in [
        (sound.clone(), None, "palm, elbow", "r.csv:3"),
        (sound.clone(), Some(["plam", "elbow"]), "did you mean `palm`", "r.csv:3"),
        (sound.replace("\n50\n", "\nfast\n"), both, "frame rate", "r.csv:2"),
        (sound.replace("mm", "ft"), both, "`ft`", "r.csv:5"),
        (sound[..sound.len() - 20].to_owned(), both, "cut short", "r.csv:55"),
        (export(|frame| (frame == 3).then_some("x")), both, "`x`", "r.csv:9"),
        (export(|frame| Some(if frame == 3 { "\"1,060\"" } else { "0.5" })), both, "ambiguous", "r.csv:9"),
        (export(|_| Some("")), both, "never seen", "r.csv"),
        ("t,hand.x,hand.y,hand.z\n0,0,0,0\n0,1,0,0\n".into(), None, "must rise", "r.csv:3"),
        ("t,hand.x,hand.y,hand.z\n0,0,0,0\n1,700,0,0\n".into(), None, "metres", "r.csv"),
        ("t,hand.x,hand.y,hand.z\n0,0,0,0\n1,,,\n2,1,0,0\n".into(), None, "from 0 to 2 s", "r.csv"),
        ("t,hand.x,hand.y,hand.z,elbow.x\n0,0,0,0,0\n".into(), None, "elbow.y", "r.csv"),
    ] {
        let message = read(&content, bodies).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains(place), "{message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(0), ..ProptestConfig::default() })]

    #[test]
    fn whatever_is_read_from_a_damaged_export_is_finite_and_no_faster_than_a_person(
        edits in prop::collection::vec((0..1500_usize, prop::sample::select(&b",\n-.e9:naif "[..])), 1..6),
    ) {
        let mut bytes = export(|_| None).into_bytes();
        for (at, byte) in edits {
            bytes[at] = byte;
        }
        if let Ok((recording, _)) = read(&String::from_utf8_lossy(&bytes), Some(["palm", "elbow"])) {
            for step in 0..100 {
                let (position, velocity) = recording.hand.at(f64::from(step) / 100.0);
                prop_assert!(position.norm().is_finite() && velocity.norm() <= 8.0 + 1e-9);
            }
        }
    }
}
