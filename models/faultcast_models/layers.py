"""Keras's layers in NumPy, with Keras's weight layouts. Sequences are (rows, steps, channels)."""

from collections.abc import Mapping

import numpy as np

from faultcast_models.model import Array

NETWORKS = ("rbf", "rnn", "lstm")
LEAKY_SLOPE = 0.3
CHUNK_ROWS = 512
"""Rows that pass through a network together: few enough for its states to stay in the processor's cache."""


def dense(inputs: Array, kernel: Array, bias: Array) -> Array:
    outputs: Array = inputs @ kernel + bias
    return outputs


def leaky_relu(inputs: Array) -> Array:
    outputs: Array = np.maximum(inputs, inputs * LEAKY_SLOPE)
    return outputs


def rbf(inputs: Array, centres: Array, gamma: float) -> Array:
    """exp(−γ‖x − c‖²) for each centre c; a sequence counts as one long vector."""
    flat = inputs.reshape(len(inputs), centres.shape[1])
    points = centres.astype(np.float64)
    distances = (flat * flat).sum(axis=1, keepdims=True) - 2 * flat @ points.T + (points * points).sum(axis=1)
    outputs: Array = np.exp(-gamma * np.maximum(distances, 0))
    return outputs


def simple_rnn(inputs: Array, kernel: Array, recurrent: Array, bias: Array) -> Array:
    """The last state of a tanh RNN."""
    state = np.zeros((len(inputs), len(recurrent)))
    for step in range(inputs.shape[1]):
        state = np.tanh(inputs[:, step] @ kernel + state @ recurrent + bias)
    return state


def lstm(inputs: Array, kernel: Array, recurrent: Array, bias: Array, *, sequences: bool = False) -> Array:
    """The last state of an LSTM, or with `sequences` the state after every step."""
    rows, steps, channels = inputs.shape
    units = len(recurrent)
    # One product a step gives all four gates, each a contiguous block. As σ(x) = (1 + tanh(x/2))/2,
    # halving the weights of the three sigmoid gates lets one tanh serve them all.
    weights = np.vstack([kernel, recurrent, bias]).T * np.repeat([0.5, 0.5, 1, 0.5], units)[:, None]
    joined = np.zeros((channels + units + 1, rows))
    joined[-1] = 1
    state = joined[channels:-1]
    memory = np.zeros((units, rows))
    states = np.empty((steps, units, rows))
    for step in range(steps):
        joined[:channels] = inputs[:, step].T
        gates = weights @ joined
        admit, keep, candidate, reveal = np.tanh(gates, out=gates).reshape(4, units, rows)
        memory = ((keep + 1) * memory + (admit + 1) * candidate) * 0.5
        state[:] = states[step] = (reveal + 1) * np.tanh(memory) * 0.5
    return states.transpose(2, 0, 1) if sequences else state.T


def network_log_odds(network: str, weights: Mapping[str, Array], inputs: Array) -> Array:
    """Run one of `NETWORKS` on the weights that `training.networks.export` gave for it."""
    log_odds = np.empty(len(inputs))
    for start in range(0, len(inputs), CHUNK_ROWS):
        # In single precision a row's place in the chunk would show in the sixth digit of its score.
        hidden = _hidden(network, weights, inputs[start : start + CHUNK_ROWS].astype(np.float64))
        outputs = dense(hidden, weights[f"{network}.out.kernel"], weights[f"{network}.out.bias"])
        log_odds[start : start + CHUNK_ROWS] = outputs[:, 0]
    return log_odds


def _hidden(network: str, weights: Mapping[str, Array], inputs: Array) -> Array:
    def cell(depth: int) -> list[Array]:
        return [weights[f"{network}.{depth}.{part}"] for part in ("kernel", "recurrent_kernel", "bias")]

    if network == "rbf":
        return rbf(inputs, weights["rbf.0.centres"], float(weights["rbf.0.gamma"]))
    if network == "rnn":
        return simple_rnn(inputs, *cell(0))
    depth = 0
    while f"lstm.{depth + 1}.kernel" in weights:
        inputs = leaky_relu(lstm(inputs, *cell(depth), sequences=True))
        depth += 1
    return leaky_relu(lstm(inputs, *cell(depth)))
