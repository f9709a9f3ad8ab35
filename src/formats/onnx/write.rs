//! Writing a network as an ONNX file. The numbers of the fields are those of the standard's `onnx.proto`.

use prost::Message;

const FLOAT: i32 = 1;
const INT64: i32 = 7;

/// Operators, in the order in which they run, on tensors that go by name.
#[derive(Message)]
pub struct Graph {
    #[prost(message, repeated, tag = "1")]
    nodes: Vec<Node>,
    #[prost(string, tag = "2")]
    name: String,
    #[prost(message, repeated, tag = "5")]
    constants: Vec<Constant>,
    #[prost(message, repeated, tag = "11")]
    inputs: Vec<End>,
    #[prost(message, repeated, tag = "12")]
    outputs: Vec<End>,
}

impl Graph {
    pub fn input(&mut self, name: &str, shape: &[usize]) {
        self.inputs.push(End::new(name, shape));
    }

    pub fn output(&mut self, name: &str, shape: &[usize]) {
        self.outputs.push(End::new(name, shape));
    }

    pub fn constant(&mut self, name: &str, shape: &[usize], numbers: &[f32]) {
        let bytes = numbers.iter().flat_map(|number| number.to_le_bytes()).collect();
        self.constants.push(Constant { shape: sizes(shape), kind: FLOAT, name: name.to_owned(), bytes });
    }

    /// One with no attributes, such as `Add`.
    pub fn operator(&mut self, operator: &str, inputs: &[&str], output: &str) {
        let inputs = inputs.iter().map(|&name| name.to_owned()).collect();
        let (outputs, operator) = (vec![output.to_owned()], operator.to_owned());
        self.nodes.push(Node { inputs, outputs, operator, attributes: Vec::new() });
    }

    /// Puts rows end to end.
    pub fn join(&mut self, inputs: &[&str], output: &str) {
        self.operator("Concat", inputs, output);
        let whole_number = 2;
        let along_rows = Attribute { name: "axis".to_owned(), value: 1, kind: whole_number };
        self.nodes.last_mut().expect("it was just added").attributes.push(along_rows);
    }

    pub fn reshape(&mut self, input: &str, shape: &[usize], output: &str) {
        let (name, bytes) = (format!("{output}.shape"), sizes(shape).into_iter().flat_map(i64::to_le_bytes).collect());
        self.operator("Reshape", &[input, &name], output);
        self.constants.push(Constant { shape: sizes(&[shape.len()]), kind: INT64, name, bytes });
    }

    pub fn into_file(self, name: &str) -> Vec<u8> {
        let (graph, operators) = (Some(Self { name: name.to_owned(), ..self }), Some(OperatorSet { version: 13 }));
        Model { format_version: 7, producer: "armlab".to_owned(), graph, operators }.encode_to_vec()
    }
}

fn sizes(shape: &[usize]) -> Vec<i64> {
    shape.iter().map(|&size| size as i64).collect()
}

#[derive(Message)]
struct Model {
    #[prost(int64, tag = "1")]
    format_version: i64,
    #[prost(string, tag = "2")]
    producer: String,
    #[prost(message, tag = "7")]
    graph: Option<Graph>,
    #[prost(message, tag = "8")]
    operators: Option<OperatorSet>,
}

#[derive(Message)]
struct OperatorSet {
    #[prost(int64, tag = "2")]
    version: i64,
}

#[derive(Message)]
struct Node {
    #[prost(string, repeated, tag = "1")]
    inputs: Vec<String>,
    #[prost(string, repeated, tag = "2")]
    outputs: Vec<String>,
    #[prost(string, tag = "4")]
    operator: String,
    #[prost(message, repeated, tag = "5")]
    attributes: Vec<Attribute>,
}

#[derive(Message)]
struct Attribute {
    #[prost(string, tag = "1")]
    name: String,
    #[prost(int64, tag = "3")]
    value: i64,
    #[prost(int32, tag = "20")]
    kind: i32,
}

#[derive(Message)]
struct Constant {
    #[prost(int64, repeated, packed = "false", tag = "1")]
    shape: Vec<i64>,
    #[prost(int32, tag = "2")]
    kind: i32,
    #[prost(string, tag = "8")]
    name: String,
    #[prost(bytes, tag = "9")]
    bytes: Vec<u8>,
}

/// An input or an output.
#[derive(Message)]
struct End {
    #[prost(string, tag = "1")]
    name: String,
    #[prost(message, tag = "2")]
    holds: Option<Holds>,
}

impl End {
    fn new(name: &str, shape: &[usize]) -> Self {
        let shape = Some(Shape { axes: sizes(shape).into_iter().map(|size| Axis { size }).collect() });
        Self { name: name.to_owned(), holds: Some(Holds { tensor: Some(TensorType { kind: FLOAT, shape }) }) }
    }
}

#[derive(Message)]
struct Holds {
    #[prost(message, tag = "1")]
    tensor: Option<TensorType>,
}

#[derive(Message)]
struct TensorType {
    #[prost(int32, tag = "1")]
    kind: i32,
    #[prost(message, tag = "2")]
    shape: Option<Shape>,
}

#[derive(Message)]
struct Shape {
    #[prost(message, repeated, tag = "1")]
    axes: Vec<Axis>,
}

#[derive(Message)]
struct Axis {
    #[prost(int64, tag = "1")]
    size: i64,
}
