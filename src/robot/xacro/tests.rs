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
    ] {
        assert_eq!(expanded(&format!("${{{source}}}")).as_deref(), Ok(value), "{source}");
    }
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
    ] {
        assert!(expanded(&body).unwrap_err().to_string().contains("limit"), "{body}");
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
