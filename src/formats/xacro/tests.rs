use proptest::prelude::*;

use super::*;

fn wrapped(body: &str) -> String {
    format!("<robot xmlns:xacro=\"http://www.ros.org/wiki/xacro\">{body}</robot>")
}

/// What `body` expands to in `folder`, on one line.
fn expanded_in(folder: &Path, body: &str) -> Result<String> {
    let whole = expand(Text::new("r.xacro", wrapped(body)), &folder.join("r.xacro"), &Context::default())?;
    let flat: String = whole.text.content.lines().skip(1).map(str::trim).collect();
    Ok(flat.trim_start_matches("<robot>").trim_end_matches("</robot>").replace('"', "'"))
}

fn expanded(body: &str) -> Result<String> {
    expanded_in(Path::new(""), body)
}

fn value_of(expression: &str) -> Result<String> {
    expanded(&format!("${{{}}}", expression.replace('<', "&lt;")))
}

#[test]
fn expressions_have_the_values_that_python_gives_them() {
    for (source, value) in [
        ("1 + 2 * 3 - 4", "3"),
        ("7 / 2", "3.5"),
        ("-7 // 2", "-4"),
        ("-7 % 3", "2"),
        ("-2 ** 2", "-4"),
        ("2 ** 3 ** 2", "512"),
        ("2 ** -1", "0.5"),
        ("1e-3 * 2. + .5", "0.502"),
        ("degrees(math.atan2(1, 1)) + cos(pi)", "44.0"),
        ("max(1, 2.5) + min([3, 4]) + round(2.5) + int('4')", "11.5"),
        ("'a' + str(1) if not 1 > 2 and 'x' in ['x'] else undefined", "a1"),
        ("0 and undefined or 'b' not in 'abc'", "False"),
        ("'1 2 3'.split()[-1] + 'link'[1:-1]", "3in"),
        ("dict(a=1, b=[2, 3]).b[0] + {'k': 5}['k'] + len((1, 2))", "9"),
        ("None is not None", "False"),
        ("0 < 1 < 2 > 3 < undefined", "False"),
        ("'left' in ('left_arm',), (1,) == [1], 1 == 1.0 == True", "(False, False, True)"),
        (
            "1 // 0.1, -1 % 0.75, 2 ** 64 + 1, 3 / (2 ** 53 + 1)",
            "(9.0, 0.5, 18446744073709551617, 3.330669073875469e-16)",
        ),
        ("1e-5, 1e16, -0.0, round(2.675, 2), round(250, -2)", "(1e-05, 1e+16, -0.0, 2.67, 200)"),
        ("[i * j for i, j in python.zip(range(4), [5] * 4) if i % 2]", "[5, 15]"),
        ("python.sum(map(float, '1 2'.split())), sorted([1, -3, 2], key=lambda k: k * k)", "(3.0, [1, 2, -3])"),
        ("'_'.join('a-b-c'.rsplit('-', 1)).replace('a', 'x').title()[::-1]", "C_B-X"),
        ("'%s_%02d %.2f %g' % ('l', 3, pi, 1e-5)", "l_03 3.14 1e-05"),
        ("gamma(5), comb(5, 2), hypot(3, 4, 12), fsum([0.1] * 10), frexp(8)", "(24.0, 10, 13.0, 1.0, (0.5, 4))"),
    ] {
        assert_eq!(value_of(source).as_deref(), Ok(value), "{source}");
    }
}

#[test]
fn what_python_refuses_or_armlab_lacks_is_refused_by_name() {
    for (source, cause) in [
        ("sqrt(-1)", "sqrt(-1.0)"),
        ("log(0)", "log(0.0)"),
        ("(-8) ** 0.5", "power"),
        ("int('1.5')", "`int`"),
        ("1 + '1'", "cannot be added"),
        ("1 < 'a'", "cannot be compared"),
        ("python.set([1])", "`set`"),
        ("[1].append(2)", "`.append`"),
        ("any([1])", "python.any"),
        ("map(str, [1])", "iterator"),
        ("[list(m) + list(m) for m in [map(str, [1])]]", "used twice"),
        ("f'a'", "f-strings"),
    ] {
        let message = value_of(source).unwrap_err().to_string();
        assert!(message.contains(cause), "{source}: {message}");
    }
}

#[test]
fn what_only_armlab_reads_is_warned_of() {
    for source in ["${abs(-1)}", "${true}", "${dict(a=1).a}", "${{1: 2}[1]}", "$(eval sin(0))"] {
        let whole = expand(Text::new("r", wrapped(source)), Path::new(""), &Context::default()).unwrap();
        assert!(whole.warnings[0].contains("would refuse"), "{source}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(0), ..Default::default() })]

    #[test]
    fn division_rounds_down_and_leaves_the_remainder(a in -999..999, b in 1..99, sign in "[-+]", point in "[.]?") {
        let (a, b) = (format!("({a}{point})"), format!("({sign}{b})"));
        let law = format!("${{{a} // {b} * {b} + {a} % {b} == {a} and 1 > {a} % {b} / {b} >= 0}}");
        prop_assert_eq!(expanded(&law).unwrap(), "True");
    }

    #[test]
    fn a_slice_takes_the_items_that_a_range_counts(start in 0..10, stop in 0..10, step in "-?[1-4]") {
        let law = format!("${{list(range(10))[{start}:{stop}:{step}] == list(range({start}, {stop}, {step}))}}");
        prop_assert_eq!(expanded(&law).unwrap(), "True");
    }

    #[test]
    fn a_float_is_written_with_all_its_digits(x in proptest::num::f64::NORMAL) {
        prop_assert_eq!(expanded(&format!("${{{x:e}}}")).unwrap().parse(), Ok(x));
    }
}

fn from_yaml(yaml: &str) -> Result<String> {
    let context = Context { embedded: &[("y", yaml)], arguments: &[] };
    let text = expand(Text::new("r", wrapped("${xacro.load_yaml('y')}")), Path::new(""), &context)?.text.content;
    Ok(roxmltree::Document::parse(&text).unwrap().root_element().text().unwrap().to_owned())
}

#[test]
fn yaml_is_version_1_1() {
    for (yaml, value) in [
        ("[no, Off, YES, n, 'no', ~, Null]", "[False, False, True, 'n', 'no', None, None]"),
        ("[010, 08, 0x1F, 1_000, 1:30, -1:30.5]", "[8, '08', 31, 1000, 90, -90.5]"),
        ("[1e3, 1.e+3, 1.0e3, .5, -.5, -.inf, inf]", "['1e3', 1000.0, '1.0e3', 0.5, '-.5', -inf, 'inf']"),
        ("[!!str 1, !!float 1, !millimeters 2 * 250]", "['1', 1.0, 0.5]"),
        ("{1: a, '1': b, on: c}", "{1: 'c', '1': 'b'}"),
        ("{k: 0, <<: [{a: 1, k: 1}, {a: 2, b: 2}]}", "{'a': 1, 'b': 2, 'k': 0}"),
    ] {
        assert_eq!(from_yaml(yaml).as_deref(), Ok(value));
    }
    for (yaml, cause) in [
        ("!degree 90", "did you mean `!degrees`"),
        ("!degrees [90]", "on a list"),
        ("&a [*a]", "alias"),
        ("a\n---\nb", "one document"),
        ("2020-01-01", "date"),
    ] {
        assert!(from_yaml(yaml).unwrap_err().to_string().contains(cause), "{yaml}");
    }
}

#[test]
fn properties_and_parameters_are_typed_and_scoped_as_in_ros() {
    let one = "<xacro:property name='p' value='1'/>";
    for (body, value) in [
        ("<xacro:property name='p' remove='true'/><xacro:property name='p' default='2'/>${p}", "2"),
        ("<xacro:property name='p' value='${p + 1}' lazy_eval='0'/>${p}", "2"),
        ("<xacro:property name='p' value='2' scope='parent'/>${p}", "1"),
        ("<xacro:property name='e' default='2'/>${e > 2}", "True"),
        ("<xacro:macro name='m' params=\"a:='1' b:=1\">${a * 2} ${b * 2}</xacro:macro><xacro:m/>", "11 2"),
        ("<xacro:property name='l' value='${[1, 2]}'/>${l.pop(0)} ${l}", "1 [2]"),
        ("<xacro:arg name='p' default='4'/>$(eval p * 2)", "8"),
    ] {
        assert_eq!(expanded(&format!("{one}{body}")).as_deref(), Ok(value), "{body}");
    }
}

#[test]
fn a_pattern_includes_its_matches_in_order_and_a_namespace_is_lazy() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["b", "a", ".hidden"] {
        let body = format!("<x n='{name}'/><xacro:property name='twice' value='${{2 * later}}'/>");
        std::fs::write(folder.path().join(format!("{name}.xml")), wrapped(&body)).unwrap();
    }
    let body = "<xacro:include filename='*.xml' ns='n'/><xacro:include filename='none/*'/>
        <xacro:property name='later' value='4'/>${n.twice}";
    assert_eq!(expanded_in(folder.path(), body).unwrap(), "<x n='a'/><x n='b'/>8");
}

#[test]
fn properties_are_lazy_and_arguments_have_defaults() {
    let body = "<xacro:property name='a' value='${2 * b}'/><xacro:arg name='n' default='3'/>
        <xacro:property name='b' value='$(arg n)'/><xacro:property name='b' default='9'/>
        <x y='${a} ${$(arg n) + 1} $(eval 2 * (b + 1)) $${a} 5$'/>";
    assert_eq!(expanded(body).unwrap(), "<x y='6 4 8 ${a} 5$'/>");
}

#[test]
fn macros_take_defaults_inherited_values_and_blocks() {
    let body = r#"<xacro:property name="side" value="left"/>
        <xacro:macro name="m" params="n at:='0 0 1' side:=^ k:=^|${1 + 1} *first **rest">
          <xacro:property name="out" value="${n * k}" scope="parent"/>
          <a at="${at}"><xacro:attribute name="${side}" value="${n}"/><xacro:insert_block name="first"/></a>
          <xacro:insert_block name="rest"/>
        </xacro:macro>
        <xacro:m n="4"><b of="${side}"/><any><c/><d/></any></xacro:m><xacro:element xacro:name="e${out}"/>"#;
    assert_eq!(expanded(body).unwrap(), "<a at='0 0 1' left='4'><b of='left'/></a><c/><d/><e8/>");
}

#[test]
fn a_macro_can_loop_by_calling_itself() {
    let body = "<xacro:macro name='m' params='i'><xacro:unless value='${i == 100}'><l n='${i}'/><xacro:m i='${i + 1}'/>
        </xacro:unless></xacro:macro><xacro:m i='0'/>";
    assert_eq!(expanded(body).unwrap(), (0..100).map(|i| format!("<l n='{i}'/>")).collect::<String>());
}

#[test]
fn includes_and_yaml_are_found_in_a_download_with_another_name() {
    let root = tempfile::tempdir().unwrap();
    let folder = root.path().join("arm-main/urdf");
    std::fs::create_dir_all(&folder).unwrap();
    let parts = "<xacro:property name='r' value='2'/><xacro:macro name='hub'><hub r='${r}'/></xacro:macro>";
    std::fs::write(folder.join("parts.xacro"), wrapped(parts)).unwrap();
    std::fs::write(folder.join("../limits.yaml"), "base: &b {top: !degrees 180}\nelbow:\n  <<: *b\n  at: [1, 2.5]\n")
        .unwrap();
    let body = r#"<xacro:include filename="$(find arm)/urdf/parts.xacro" ns="p"/><xacro:p.hub/>
        <xacro:property name="y" value="${xacro.load_yaml('$(find arm)/limits.yaml')}"/>
        <j v="${y['elbow']['top'] / pi} ${y.elbow.at[1] * p.r}" f="file://$(find arm)/a.stl"/>"#;
    assert_eq!(expanded_in(&folder, body).unwrap(), "<hub r='2'/><j v='1.0 5.0' f='package://arm/a.stl'/>");

    std::fs::write(folder.join("r.xacro"), wrapped("")).unwrap();
    assert!(expanded_in(&folder, "<xacro:include filename='r.xacro'/>").unwrap_err().to_string().contains("itself"));
}

#[test]
fn mistakes_are_named_and_placed() {
    for (body, cause) in [
        ("<xacro:property name='width' value='1'/>\n<a b='${widht}'/>", "did you mean `width`"),
        ("\n<xacro:property name='a' value='${a + 1}'/>\n<x y='${a}'/>", "itself"),
        ("<xacro:macro name='m' params='a'/>\n<xacro:m/>", "needs `a`"),
        ("<xacro:macro name='m'/>\n<xacro:m><a/></xacro:m>", "no block parameter"),
        ("<xacro:macro name='m' params='a'/>\n<xacro:m a='1' b='2'/>", "no parameter `b`"),
        ("\n<x y='$(arg missing)'/>", "--arg missing="),
        ("\n<x y='${1 +}'/>", "ends too soon"),
        ("\n<xacro:if value='maybe'/>", "true or false"),
    ] {
        let message = expanded(body).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains("r.xacro:2:1"), "{message}");
    }
}

#[test]
fn whatever_grows_without_end_meets_a_limit() {
    let doubling = |first: &str, twice: &dyn Fn(usize) -> String| {
        let steps = (0..60).map(|i| format!("<xacro:property name='p{}' value='{}'/>", i + 1, twice(i)));
        format!("<xacro:property name='p0' value='{first}'/>{}<x y='${{p60}}'/>", steps.collect::<String>())
    };
    let calls = (0..40).map(|i| format!("<xacro:macro name='m{}'><xacro:m{i}/><xacro:m{i}/></xacro:macro>", i + 1));
    for body in [
        "<xacro:macro name='m'><a><xacro:m/></a></xacro:macro><xacro:m/>".to_owned(),
        format!("<xacro:macro name='m0'/>{}<xacro:m40/>", calls.collect::<String>()),
        doubling("text", &|i| format!("${{p{i}}}${{p{i}}}")),
        doubling("${[1]}", &|i| format!("${{[p{i}, p{i}]}}")),
        format!("${{{}1{}}}", "(".repeat(400), ")".repeat(400)),
        format!("${{{}1}}", "1+".repeat(499)),
        format!("{}1{}", "${".repeat(1000), "}".repeat(1000)),
        "<xacro:property name='p' value='0' lazy_eval='0'/>".to_owned()
            + &"<xacro:property name='p' value='${[p]}' lazy_eval='0'/>".repeat(200),
    ] {
        assert!(expanded(&body).unwrap_err().to_string().contains("limit"), "{body}");
    }
}

#[test]
fn no_expression_takes_unbounded_time_or_memory() {
    for source in [
        "9 ** 9 ** 9",
        "factorial(10 ** 9)",
        "comb(10 ** 18, 10 ** 9)",
        "range(10 ** 12)",
        "[0] * 10 ** 12",
        "'a' * 10 ** 30",
        "'a'.zfill(10 ** 12)",
        "'%999999999999d' % 1",
        "'%.999999f' % 1",
        "('a' * 9999).replace('', 'b' * 9999)",
        "('a' * 9999).join('b' * 9999)",
        "[0 for i in range(9999) for j in range(9999) for k in range(9999) if 0]",
        "python.sum([[0]] * 9999, [])",
        "(lambda f: f(f))(lambda f: f(f))",
        "(lambda f: f(f))(lambda f: sorted([f], key=f))",
    ] {
        assert!(value_of(source).unwrap_err().to_string().contains("limit"), "{source}");
    }
}

fn with_argument(body: &str, name: &str, text: &str) -> Result<Expanded> {
    let context = Context { arguments: &[(name.to_owned(), text.to_owned())], embedded: &[] };
    expand(Text::new("r.xacro", wrapped(body)), Path::new(""), &context)
}

#[test]
fn a_given_argument_wins_and_a_misspelt_one_is_a_warning() {
    let body = "<xacro:arg name='model' default='short'/><x y='$(arg model)'/>";
    let set = with_argument(body, "model", "long").unwrap();
    assert!(set.text.content.contains("long") && set.warnings.is_empty());
    let misspelt = with_argument(body, "modle", "long").unwrap();
    assert!(misspelt.text.content.contains("short") && misspelt.warnings[0].contains("did you mean `model`"));
}

#[test]
fn an_error_names_the_arguments_that_led_to_it_and_no_others() {
    let body = "<xacro:arg name='model' default='choose'/><xacro:arg name='prefix' default=''/>
        <xacro:arg name='file' default='config/$(arg model).yaml'/>
        <xacro:macro name='arm' params='prefix path'><xacro:property name='sizes' value='${xacro.load_yaml(path)}'/>
          <link name='${prefix}rod' length='${prefix}${sizes.rod}'/></xacro:macro>
        <xacro:arm prefix='$(arg prefix)' path='$(arg file)'/>";
    let message = expanded(body).unwrap_err().to_string();
    assert!(message.contains("--arg model=") && message.contains("`file`"), "{message}");
    assert!(!message.contains("prefix") && !message.contains("ROS_PACKAGE_PATH"), "{message}");
}

#[test]
fn an_argument_is_named_when_it_chose_a_failing_branch_or_spoilt_the_urdf() {
    let refusal = "<xacro:if value='${$(arg n) > 7}'>${xacro.fatal('too many')}</xacro:if>";
    assert!(with_argument(refusal, "n", "8").err().unwrap().to_string().contains("--arg n="));

    let whole = with_argument("<a x='$(arg n)'/><b/>", "n", "long").unwrap();
    for (tag, blamed) in [("<a", true), ("<b", false)] {
        let read =
            whole.read_with::<()>(|text, place| Err(Error::new("bad").at(place(text.content.find(tag).unwrap()))));
        assert_eq!(read.unwrap_err().to_string().contains("--arg n="), blamed);
    }
}
