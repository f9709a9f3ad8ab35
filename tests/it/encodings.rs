//! A file with bytes that are not UTF-8 is read as far as it can be, and named, whatever kind of file it is.

use crate::support::Folder;

const URDF: &str =
    "<robot name='r'><link name='a'/><link name='b'><inertial><mass value='1'/><origin xyz='1 0 0'/></inertial></link>
    <joint name='j' type='continuous'><parent link='a'/><child link='b'/></joint></robot>";
const BODY: &str = "<mujoco><worldbody><body><joint name='j'/><geom size='.1'/></body></worldbody></mujoco>";

/// `text`, and then a comment with Windows-1252's degree sign.
fn with_a_stray_byte(text: &str) -> Vec<u8> {
    let comment: &[u8] = if text.starts_with('<') { b"\n<!-- 30\xb0 -->\n" } else { b"\n# 30\xb0\n" };
    [text.as_bytes(), comment].concat()
}

#[test]
fn every_kind_of_file_with_a_stray_byte_is_named_once_and_gives_the_clean_result() {
    let scene = "duration = 0.01\nworld.engine = 'exact'\nrobot.source = 'pendulum'";
    let replay = format!("{scene}\ntask = {{ kind = 'replay', log = 'log.csv', q = ['a'] }}");
    let person = format!("{scene}\nhand = [{{ recording = 'reach.csv', at = 0 }}]");
    let folder = Folder::new();
    folder.write("replay.toml", replay).write("person.toml", person);
    folder.write("outer.xacro", "<robot name='r'><xacro:include filename='part.xacro'/></robot>");
    folder.write("outer.xml", "<mujoco><include file='part.xml'/></mujoco>");
    for (file, text, command) in [
        ("scene.toml", scene, "check scene.toml"),
        ("arm.urdf", URDF, "check arm.urdf"),
        ("arm.xacro", URDF, "check arm.xacro"),
        ("part.xacro", URDF, "check outer.xacro"),
        ("arm.xml", BODY, "check arm.xml"),
        ("part.xml", BODY, "check outer.xml"),
        ("log.csv", "t,a\n0,0\n0.01,0", "check replay.toml"),
        ("reach.csv", "t,hand.x,hand.y,hand.z\n0,1,1,1\n1,1,1,2", "check person.toml"),
        ("targets.csv", "x,y,z\n0.5,0,1.25", "ik rr --targets targets.csv"),
    ] {
        let command: Vec<&str> = command.split(' ').collect();
        let clean = folder.write(file, text).armlab(&command);
        let stray = folder.write(file, with_a_stray_byte(text)).armlab(&command);
        assert!(clean.status < 2 && !clean.stderr.contains("UTF-8"), "{file}: {}", clean.stderr);
        assert_eq!((stray.status, &stray.stdout), (clean.status, &clean.stdout), "{file}");
        let named = stray.stderr.lines().filter(|line| line.contains(file) && line.contains("not UTF-8"));
        assert_eq!(named.count(), 1, "{file}: {}", stray.stderr);
    }
}

#[test]
fn an_error_that_a_stray_byte_caused_says_so() {
    let folder = Folder::new();
    folder.write("s.toml", b"robot.source = 'pendulum'\ntask = { kind = 'step', to = '30\xb0' }");
    folder.write("t.csv", b"x,y,z \xb0\n0.5,0,1.25\n");
    for command in [&["run", "s.toml"][..], &["ik", "rr", "--targets", "t.csv"]] {
        assert!(folder.refusal(command).contains("not UTF-8"), "{command:?}");
    }
}
