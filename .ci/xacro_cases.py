"""Random expressions, YAML files and tags, drawn from a grammar. A `<name>` in a rule is drawn in turn."""

import math
import random
import re
from dataclasses import dataclass
from xml.sax.saxutils import quoteattr

ONE_NUMBER = """acos acosh asin asinh atan atanh ceil cos cosh degrees erf erfc exp expm1 fabs floor frexp gamma
    isfinite isinf isnan lgamma log log10 log1p log2 modf radians sin sinh sqrt tan tanh trunc ulp"""
TWO_NUMBERS = "atan2 copysign fmod hypot isclose log nextafter pow remainder python.divmod min max"
TEXT_TO_TEXT = "lower upper title capitalize swapcase casefold strip lstrip rstrip"
TEXT_TO_TRUTH = "isalpha isalnum isdigit isnumeric isspace islower isupper istitle isidentifier"

# What each name may be at the bottom of an expression. Choices are set apart by ` ; `.
LEAVES = {
    "small": "0 ; 1 ; 2 ; 3 ; 5 ; -1 ; -2 ; True",
    "whole": "<small> ; 7 ; -7 ; 25 ; 150 ; 1_000 ; 0x1f ; 9007199254740993",
    "number": "<whole> ; 0.1 ; .5 ; 2.5 ; -0.0 ; 1. ; 2.675 ; -1.5 ; 1e-5 ; 1e16 ; 1e308 ; pi ; math.e ; inf ; 0.3",
    "text": r"""'' ; 'a' ; '_' ; 'left_arm_1' ; ' 1 2  3 ' ; 'a,b;c' ; '12' ; '-1.5' ; 'Bäse Link' ; "it's" ; 'a\\b'""",
    "truth": "True ; False ; None",
    "list": "[] ; [3, 1, 2] ; (1,) ; (0.5, -2) ; [1, 1.0, True] ; list(range(4)) ; [0.1] * 10",
    "words": "['b', 'A', 'ab'] ; ('left_arm',) ; []",
    "dict": "dict(a=1, b=[2]) ; dict([(1, 'a'), (1.0, 'b'), ('1', 2)]) ; dict()",
    "any": "<number> ; <text> ; <truth> ; <list> ; <words> ; <dict>",
    "sum": "+ ; - ; * ; / ; // ; %",
    "order": "< ; <= ; > ; >= ; == ; !=",
    "bound": " ; <small>",
    "layout": "<flag><width><precision>",
    "flag": " ;  ; 0 ; + ; - ; +0",
    "width": " ; 3 ; 9",
    "precision": " ; .0 ; .2 ; .17",
    "style": "d ; f ; e ; g ; G ; s ; x",
    "one_number": " ; ".join(name for name in ONE_NUMBER.split() if hasattr(math, name)),
    "two_numbers": " ; ".join(TWO_NUMBERS.split()),
    "text_to_text": " ; ".join(TEXT_TO_TEXT.split()),
    "text_to_truth": " ; ".join(TEXT_TO_TRUTH.split()),
    "search": "find ; rfind ; count ; index ; startswith ; endswith",
    "scalar": """no ; No ; nO ; off ; ON ; yes ; y ; true ; TRUE ; ~ ; Null ; inf ; .inf ; -.INF ; .NaN ; 'no' ; "1"
        ; <digits> ; <digits> ; <digits>.<digits> ; <digits>.<exponent> ; <digits><exponent> ; .<digits> ; -.5
        ; -<digits> ; +<digits>.5 ; <digits>:<digits> ; <digits>:30.5 ; 0x1F ; 0b11 ; 0o7
        ; <tag> <digits> ; <tag> pi / 2""",
    "digits": "0 ; 1 ; 90 ; 010 ; 08 ; 1_000 ; 59",
    "exponent": "e3 ; e-3 ; E+2",
    "tag": "!degrees ; !degree ; !radians ; !millimeters ; !inches ; !foot ; !meters ; !!str ; !!float ; !!int",
    "merge": "*a ; [*a, *b] ; [*b, *a] ; {k: 5} ; 1",
    "written": """1 ; 007 ; 1_0 ; 1e3 ; -.5 ; true ; TRUE ; nan ; x ; '1' ; 'true' ; ''1'' ; "1" ; '0 0' ; '' ; ${1+1}
        ; '${1+1}' ; ${'1'} ; ${[1,2]} ; ${p} ; ${p}${p} ; $(arg n) ; $(eval n*2) ; $(optenv NOT_SET 4)""",
    "name": "p ; p ; p ; q ; e",
    "option": """ ;  ; lazy_eval="0" ; lazy_eval="${1 == 2}" ; lazy_eval="true" ; scope="parent" ; scope="global\"""",
    "default": "<written> ; ^ ; ^|<written>",
}

# What each may be above the bottom.
BRANCHES = {
    "whole": """(<whole> <sum> <whole>) ; <whole> ** <small> ; -<whole> ; ~<whole> ; (<whole> & <whole> | <small>)
        ; (<whole> << <small>) ; (<whole> >> <small> ^ 3) ; int(<number>) ; int(<text>) ; int(<text>, 16) ; len(<any>)
        ; round(<number>) ; gcd(<whole>, <whole>) ; lcm(<whole>, <small>) ; comb(<small> + 9, <small>) ; isqrt(<whole>)
        ; perm(5, <small>) ; factorial(<small>) ; <text>.<search>(<text>) ; <text>.<search>(<text>, <small>, <small>)
        ; <list>.index(<small>) ; <list>.count(<small>)""",
    "number": """<number> <sum> <number> ; (<number> <sum> <number>) ; float(<number>) ** <number> ; -<number>
        ; <one_number>(<number>) ; math.<one_number>(<number>) ; <two_numbers>(<number>, <number>) ; <whole>
        ; round(<number>, <small>) ; float(<text>) ; python.abs(<number>) ; <list>[<small>] ; fsum(<list>)
        ; prod(map(float, <list>)) ; hypot(*<list>) ; dist(<list>, <list>) ; ldexp(<number>, <small>)
        ; max(<list>, default=0)
        ; python.sum(int(k) for k in <list>) ; min(<list>, key=lambda k: -k) ; (<number> if <any> else <number>)""",
    "text": """str(<any>) ; python.repr(<any>) ; (<text> + <text>) ; (<text> * <small>) ; <text>[<small>]
        ; <text>[<bound>:<bound>:<bound>] ; <text>.<text_to_text>() ; <text>.strip(<text>) ; <text>.join(<words>)
        ; <text>.replace(<text>, <text>) ; <text>.replace(<text>, '-', <small>) ; <text>.zfill(6)
        ; <text>.center(<small> + 6, '*') ; <text>.rjust(4) ; <text>.removeprefix(<text>)
        ; ('%<layout><style>' % <number>) ; ('%s_%r%%' % (<any>, <any>)) ; ('%(a)s' % <dict>)
        ; (left + ':<layout><style>' + right).format(<number>)
        ; (left + right + left + 'k' + right).format(<any>, k=1)""",
    "truth": """(<number> <order> <number> <order> <number>) ; (<any> <order> <any>) ; (<list> <order> <list>)
        ; (<text> <order> <text>) ; (<any> in <any>) ; (<text> not in <words>) ; (not <any>) ; (<any> is None)
        ; (<any> and <any> or <any>) ; <text>.<text_to_truth>() ; python.any(<list>) ; python.all(<any>)
        ; python.isinstance(<any>, (int, str)) ; bool(<any>) ; isclose(<number>, <number>, abs_tol=1)""",
    "list": """[<number>, <number>] ; (<number>,) ; (<list> + <list>) ; (<list> * <small>) ; [*<list>, <small>]
        ; <list>[<bound>:<bound>:<bound>] ; [k <sum> <number> for k in <list>] ; list(map(float, <words>))
        ; [i * j for i in <list> if i for j in range(<small>)] ; list(range(<small>, <small>, <small>))
        ; [i + k for i, k in python.enumerate(<list>)] ; list(python.zip(<list>, <words>)) ; list(<dict>.items())
        ; sorted(<list>, reverse=bool(<small>)) ; list(python.reversed(<list>)) ; list(python.filter(None, <list>))
        ; list(map(lambda a, b: a <sum> b, <list>, <list>)) ; python.tuple(<any>)""",
    "words": """<text>.split() ; <text>.split(<text>) ; <text>.rsplit(<text>, <small>)
        ; <text>.rsplit(maxsplit=<small>) ; <text>.partition(<text>) ; <text>.rpartition(<text>)
        ; xacro.tokenize(<text>)
        ; sorted(<words>, key=len) ; list(map(str, <list>)) ; list(map(str.upper, <words>)) ; list(<dict>.keys())""",
    "dict": "dict(<dict>, b=<any>) ; dict(python.zip(<words>, <list>)) ; (<dict> | <dict>) ; dict(**<dict>)",
    "any": "<number> ; <number> ; <text> ; <truth> ; <list> ; <words> ; <dict> ; <dict>.get(<text>, <small>)",
}


@dataclass
class Case:
    """`shown` is an attribute's text, after the tags in `before`. `yaml` is saved as `y.yaml`."""

    shown: str
    before: str = ""
    yaml: str = ""


class Grammar:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def fill(self, rule: str, depth: int = 0) -> str:
        def draw(found: re.Match[str]) -> str:
            name = found[1]
            choices = BRANCHES[name] if depth > 0 and name in BRANCHES else LEAVES[name]
            choice = self.random.choice(re.sub(r"\n +", " ", choices).split(" ; "))
            return self.fill(choice, depth if name == "any" else depth - 1)

        return re.sub(r"<(\w+)>", draw, rule)

    def expression(self) -> Case:
        return Case("${" + self.fill("<any>", depth=self.random.choice([1, 1, 2, 3])) + "}")

    def yaml(self) -> Case:
        merged = "a: &a {k: 1, m: 2}\nb: &b {n: 3, k: 4}\nv: {m: 0, <<: <merge>, <digits>: <digits>}"
        text = self.fill(self.random.choice(["v: <scalar>"] * 8 + ["v:\n  <scalar>: 1", merged]))
        return Case("${[xacro.load_yaml(folder + '/y.yaml').v]}", yaml=text)

    def tags(self, depth: int = 1) -> str:
        def attribute(rule: str) -> str:
            return quoteattr(self.fill(rule))

        start = self.fill('<xacro:property name="<name>"')
        choices = [
            f"{start} value={attribute('<written>')} {self.fill('<option>')}/>",
            f"{start} value={attribute('<written>')} {self.fill('<option>')}/>",
            f"{start} default={attribute('<written>')}/>",
            f'{start} remove="true"/>',
        ]
        if depth > 0:
            body = self.tags(depth - 1) + '<xacro:property name="q" value="${[p, e]}" scope="parent"/>'
            macro = f'<xacro:macro name="m" params={attribute("<name>:=<default> x:=1")}>{body}</xacro:macro>'
            choices += [f"{macro}<xacro:m/>", f"{macro}<xacro:m p={attribute('<written>')}/>"]
            choices += [f"<xacro:if value={attribute('<written>')}>{self.tags(depth - 1)}</xacro:if>"]
        return self.random.choice(choices)

    def properties(self) -> Case:
        start = '<xacro:arg name="n" default="3"/><xacro:property name="p" value="9"/>'
        start += '<xacro:property name="q" value="${p}"/>'
        return Case("${[p, q, e]}", before=start + self.tags() + self.tags())
