"""The compiled inner loops of rainflow counting.

A range is a full cycle when the next is at least as large and the one before is larger. That is
ASTM E1049's three-point rule. The order in which such ranges are removed does not change which
are, so most go in sweeps over as many as fit in the cache, and the stack sees only the rest.

The sweeps have no branches, since on noise a branch would be mispredicted half the time. Instead,
each candidate is written to a list, whose length then grows by 1 or by 0. `flags` and `picks` are
scratch arrays for that. Indices are unsigned, which spares numba's check for negative ones.
"""

import numpy as np
from numpy import uint64 as u

from ..base import Array, Indices
from ..compiled import compiled

_BLOCK = 4096  # samples whose reversals are found at once
_SWEEP = 1024  # reversals that make a sweep worth while
# A move from one sample to the next is a byte: 1 up, 0 level or -1 down. Eight make a word.
_EIGHT_RISES = 0x0101010101010101
_EIGHT_FALLS = -1
# The value and the position of each reversal that no cycle has closed.
Stack = tuple[Array, Indices]
# Each cycle's range, mean, count, start and end.
CycleColumns = tuple[Array, Array, Array, Indices, Indices]


@compiled
def count(
    series: Array, offset: int, stack: Stack, depth: int, out: CycleColumns, halves: bool
) -> tuple[int, int]:
    """Push `series` on the stack, and write the range, mean, count, start and end of each cycle.

    With `halves`, ranges that can no longer close leave the stack as half cycles.
    Returns the stack's depth and the number of cycles, or -1 if a sample is not finite.
    """
    values, positions = stack
    flags = np.empty(_SWEEP + _BLOCK, np.uint8)
    picks = np.empty(_SWEEP + _BLOCK, np.uint32)
    counted = 0
    if depth == 0 and len(series):
        values[0] = series[0]
        depth = 1
    first = 0
    while first < len(series):
        base = depth - 1
        earlier = counted
        size = 1
        # A smooth signal needs many blocks to give enough reversals for a sweep.
        while first < len(series) and size < _SWEEP:
            top = base + size - 1
            block = series[first : first + _BLOCK]
            direction = int(np.sign(values[top] - values[top - 1])) if top else 0
            tail = values[top:], positions[top:]
            grown = _reversals(block, offset + first, tail, direction, flags, picks)
            if grown < 0:
                return depth, -1
            first += _BLOCK
            size += grown - 1
        fresh = values[base:], positions[base:]
        closed = size
        # Sweeps that go on removing little could take quadratic time.
        while size > 16 and 16 * closed > size:
            closed = _sweep(fresh, size, out, counted, flags, picks)
            counted += closed
            size -= 2 * closed
        # The first three new reversals may close cycles with the older ones.
        seam = base + min(size, 3)
        depth, counted = _push_in_turn(stack, base, base, seam, out, counted)
        if closed == 0 and depth == seam:
            depth = base + size  # nothing closes within the block, or where it joins the stack
        else:
            depth, counted = _push_in_turn(stack, depth, seam, base + size, out, counted)
        out[2][earlier:counted] = 1.0
        unclosable = _unclosable(values[:depth]) if halves else 0
        if unclosable:
            counted = write_halves(stack, unclosable, out, counted)
            depth -= unclosable
            for row in range(depth):
                values[row] = values[row + unclosable]
                positions[row] = positions[row + unclosable]
    return depth, counted


@compiled
def reversals(series: Array, fresh: Stack, direction: int) -> int:
    """Extend `fresh`, whose first entry is the newest sample so far, and return its length.

    `direction` is that of the move which led to that sample.
    """
    values, positions = fresh
    flags = np.empty(2 * _BLOCK, np.uint8)
    picks = np.empty(2 * _BLOCK, np.uint32)
    size = 1
    for first in range(0, len(series), _BLOCK):
        top = size - 1
        block = series[first : first + _BLOCK]
        if top:
            direction = int(np.sign(values[top] - values[top - 1]))
        tail = values[top:], positions[top:]
        size += _reversals(block, first, tail, direction, flags, picks) - 1
    return size


@compiled
def _reversals(
    block: Array, offset: int, fresh: Stack, direction: int, flags: np.ndarray, picks: np.ndarray
) -> int:
    """As `reversals`, for one block that starts at `offset`. -1 if a sample is not finite."""
    values, positions = fresh
    moves = flags.view(np.int8)
    finite = np.abs(block[0]) < np.inf
    for sample in range(len(block) - 1):
        this = block[u(sample)]
        following = block[u(sample + 1)]
        moves[u(sample)] = np.int8(following > this) - np.int8(following < this)
        finite &= np.abs(following) < np.inf
    if not finite:
        return -1
    moves[len(block) - 1 : len(block) + 16] = 0  # level moves, which end the skipping below

    # Whether the sample before the block is a reversal, and so stays.
    move = int(block[0] > values[0]) - int(block[0] < values[0])
    top = int((move != 0) & (move != direction))
    if move:
        direction = move
    turns = 0
    words = flags.view(np.int64)
    word_index = -1
    while True:
        # Eight moves are taken as one word. A smooth signal mostly keeps going, and skips them.
        word_index += 1
        steady = _EIGHT_RISES if direction > 0 else _EIGHT_FALLS
        while words[u(word_index)] == steady and direction:
            word_index += 1
        if 8 * word_index >= len(block):
            break
        word = words[u(word_index)]
        none_level = (word & _EIGHT_RISES) == _EIGHT_RISES  # both 1 and -1 are odd
        if none_level and direction:
            # Each move is compared with the one before it, all eight at once. Bit 1 of a byte
            # tells a fall from a rise.
            previous_moves = (word << 8) | (direction & 255)
            changes = word ^ previous_moves
            for sample in range(8):
                picks[u(turns)] = 8 * word_index + sample
                turns += (changes >> (8 * sample + 1)) & 1
            direction = word >> 56  # the last of the eight
        else:
            for sample in range(8 * word_index, 8 * word_index + 8):
                move = int(moves[u(sample)])
                picks[u(turns)] = sample
                turns += (move != 0) & (move != direction)
                # The last move that was not level, without a branch.
                level_mask = (move & 1) - 1  # all ones if level, and else zero
                direction = move | (direction & level_mask)
    picks[turns] = len(block) - 1
    for turn in range(turns + 1):
        values[u(top + turn)] = block[picks[u(turn)]]
        positions[u(top + turn)] = offset + picks[u(turn)]
    return top + turns + 1


@compiled
def _sweep(
    fresh: Stack, size: int, out: CycleColumns, counted: int, flags: np.ndarray, picks: np.ndarray
) -> int:
    """Remove every full cycle that the first `size` reversals now show, and return how many."""
    values, positions = fresh
    for first in range(1, size - 2):
        before = np.abs(values[u(first)] - values[u(first - 1)])
        inner = np.abs(values[u(first + 1)] - values[u(first)])
        after = np.abs(values[u(first + 2)] - values[u(first + 1)])
        flags[u(first)] = (before > inner) & (inner <= after)
    flags[0] = flags[size - 2] = flags[size - 1] = 0
    if not flags[:size].sum():
        return 0
    closed = 0
    for first in range(1, size - 2):
        picks[u(closed)] = first
        closed += flags[u(first)]
    ranges, means, _, starts, ends = out
    for cycle in range(closed):
        one = u(picks[u(cycle)])
        other = u(picks[u(cycle)] + 1)
        row = u(counted + cycle)
        ranges[row] = np.abs(values[other] - values[one])
        means[row] = (values[one] + values[other]) / 2
        starts[row] = positions[one]
        ends[row] = positions[other]
    # Close the gaps. A reversal is overwritten if it starts or ends a removed cycle.
    remaining = int(picks[0])
    for point in range(remaining, size):
        values[u(remaining)] = values[u(point)]
        positions[u(remaining)] = positions[u(point)]
        remaining += 1 - flags[u(point)] - flags[u(point - 1)]
    return closed


@compiled
def _push_in_turn(
    stack: Stack, depth: int, first: int, top: int, out: CycleColumns, counted: int
) -> tuple[int, int]:
    """Take the reversals from `first` to `top` one by one, closing cycles against all before."""
    values, positions = stack
    ranges, means, _, starts, ends = out
    for reversal in range(first, top):
        value = values[u(reversal)]
        position = positions[u(reversal)]
        while depth >= 3:
            one, other = values[u(depth - 2)], values[u(depth - 1)]
            inner = np.abs(other - one)
            if np.abs(value - other) < inner or np.abs(one - values[u(depth - 3)]) <= inner:
                break
            ranges[u(counted)] = inner
            means[u(counted)] = (one + other) / 2
            starts[u(counted)] = positions[u(depth - 2)]
            ends[u(counted)] = positions[u(depth - 1)]
            counted += 1
            depth -= 2
        values[u(depth)] = value
        positions[u(depth)] = position
        depth += 1
    return depth, counted


@compiled
def _unclosable(values: Array) -> int:
    """How many ranges at the bottom of the stack are followed by one at least as large."""
    # The ranges on the stack rise and then fall, so the turn can be found by halving.
    low, high = 0, max(len(values) - 2, 0)
    while low < high:
        row = (low + high) // 2
        if np.abs(values[row + 1] - values[row]) > np.abs(values[row + 2] - values[row + 1]):
            high = row
        else:
            low = row + 1
    return low


@compiled
def write_halves(stack: Stack, halves: int, out: CycleColumns, counted: int) -> int:
    """Write the lowest ranges on the stack as half cycles, and return the new number of cycles."""
    values, positions = stack
    ranges, means, counts, starts, ends = out
    # A loop for each column, so that each runs on vectors.
    for half in range(halves):
        ranges[u(counted + half)] = np.abs(values[u(half + 1)] - values[u(half)])
    for half in range(halves):
        means[u(counted + half)] = (values[u(half + 1)] + values[u(half)]) / 2
    for half in range(halves):
        starts[u(counted + half)] = positions[u(half)]
        ends[u(counted + half)] = positions[u(half + 1)]
    counts[counted : counted + halves] = 0.5
    return counted + halves
