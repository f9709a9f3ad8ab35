"""A step of training, beside PyTorch's on the same network and one thread."""

import importlib
import timeit

from measure import bench, row, show

# As armlab's pupil for `cube` has them.
INPUTS, OUTPUTS, BATCH = 28, 60, 128
# The usual width of a layer, and one with ten times the weights.
WIDTHS = (128, 448)


def time_pytorch(width: int, weights: float) -> float:
    """In microseconds, with its quickest Adam. Its examples are scaled beforehand."""
    torch = importlib.import_module("torch")
    torch.set_num_threads(1)
    layers = []
    for inputs in (INPUTS, width, width):
        layers += [torch.nn.Linear(inputs, width), torch.nn.ReLU()]
    network = torch.nn.Sequential(*layers, torch.nn.Linear(width, OUTPUTS))
    if sum(parameter.numel() for parameter in network.parameters()) != weights:
        raise SystemExit("the two networks differ in size")
    adam = torch.optim.Adam(network.parameters(), lr=3e-3, fused=True)
    observations, chunks = torch.randn(10_000, INPUTS), torch.randn(10_000, OUTPUTS)

    def step() -> None:
        batch = torch.randint(len(chunks), (BATCH,))
        adam.zero_grad()
        torch.nn.functional.mse_loss(network(observations[batch]), chunks[batch]).backward()
        adam.step()

    return 1e6 * min(timeit.repeat(step, number=10, repeat=30)) / 10


def main() -> None:
    ours = [bench("steps", width) for width in WIDTHS]
    theirs = [time_pytorch(width, figures["weights"]) for width, figures in zip(WIDTHS, ours, strict=True)]
    header = ["A training step, µs", *(f"{figures['weights']:,.0f} weights" for figures in ours)]
    show(header, [row("armlab", (figures["step_us"] for figures in ours)), row("PyTorch", theirs)])


if __name__ == "__main__":
    main()
