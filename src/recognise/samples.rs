//! The inputs that a circuit is tried on: half of them even, half the corners where conventions differ.

use super::evaluate::subtract;
use super::lanes::{Lanes, WORDS};
use crate::number::Random;

/// The lanes whose bits are all even. Only these count towards how near a formula comes.
pub(super) const EVEN: Lanes = Lanes([u64::MAX, u64::MAX, u64::MAX, u64::MAX, 0, 0, 0, 0]);
/// In this lane every operand is 0.
pub(super) const ZERO_LANE: usize = 64 * SPECIAL;

/// Words in which the second operand follows from the first; in which one is small; in which each is 0, 1, all ones,
/// the most negative number or the like; and in which bits are mostly 0 or mostly 1.
const RELATED: usize = 4;
const SMALL: usize = 5;
const SPECIAL: usize = 6;
const BIASED: usize = 7;
const QUARTERS: [u64; 4] = [0xffff, 0xffff << 16, 0xffff << 32, 0xffff << 48];

/// Lanes for each of `inputs` bits. The `learnt` inputs, on which an earlier reading failed, take the last ones.
pub(super) fn draw(inputs: usize, operands: &[Vec<usize>], is_decimal: bool, learnt: &[Vec<bool>]) -> Vec<Lanes> {
    let mut random = Random::new(0);
    let mut lanes: Vec<Lanes> = (0..inputs).map(|_| Lanes([(); WORDS].map(|()| random.word()))).collect();
    for (index, operand) in operands.iter().enumerate() {
        shape_corners(&mut lanes, operand, index, &mut random);
    }
    if is_decimal {
        operands.iter().for_each(|operand| keep_digits_valid(&mut lanes, operand));
    }
    if let [a, b, ..] = operands {
        relate(&mut lanes, a, b, is_decimal, &mut random);
    }
    for (lane, input) in (0..Lanes::COUNT).rev().zip(learnt) {
        lanes.iter_mut().zip(input).for_each(|(bit, &value)| bit.set(lane, value));
    }
    if is_decimal {
        operands.iter().for_each(|operand| keep_digits_valid(&mut lanes, operand));
    }
    lanes
}

fn shape_corners(lanes: &mut [Lanes], operand: &[usize], index: usize, random: &mut Random) {
    let small_bits = operand.len().next_power_of_two().ilog2() as usize + 1;
    let small_lanes = if index == 0 { QUARTERS[0] } else { !QUARTERS[0] };
    let special_lanes = if index == 0 { !QUARTERS[3] } else { !QUARTERS[2] };
    let middle = random.word();
    for (at, &bit) in operand.iter().enumerate() {
        let words = &mut lanes[bit].0;
        if at >= small_bits {
            words[SMALL] &= !small_lanes;
        }
        if at > 0 && at + 1 < operand.len() {
            words[SPECIAL] = words[SPECIAL] & !special_lanes | middle & special_lanes;
        }
        words[BIASED] = random.biased(2) & u64::from(u32::MAX) | random.biased(3) << 32;
        lanes[bit].set(ZERO_LANE, false);
    }
}

/// Makes `b` equal to `a`, its complement, its negative, and nearly equal, in a quarter of the related lanes each.
fn relate(lanes: &mut [Lanes], a: &[usize], b: &[usize], is_decimal: bool, random: &mut Random) {
    let own: Vec<Lanes> = a.iter().map(|&bit| lanes[bit]).collect();
    let nines: Vec<Lanes> = (0..a.len()).map(|at| Lanes::all(!is_decimal || matches!(at % 4, 0 | 3))).collect();
    let complement = subtract(&nines, &own).bits;
    let negative = subtract(&vec![Lanes::NONE; a.len()], &own).bits;
    for (at, &bit) in b.iter().enumerate().take(a.len()) {
        let sign_flip = if at + 1 == a.len() { random.word() } else { 0 };
        let nearly = own[at].0[RELATED] ^ sign_flip ^ if at == 0 { random.word() } else { 0 };
        let kinds = [own[at].0[RELATED], complement[at].0[RELATED], negative[at].0[RELATED], nearly];
        lanes[bit].0[RELATED] = kinds.iter().zip(QUARTERS).fold(0, |word, (kind, quarter)| word | kind & quarter);
    }
}

/// Takes 8 from each digit above 9.
fn keep_digits_valid(lanes: &mut [Lanes], operand: &[usize]) {
    for digit in operand.chunks_exact(4) {
        lanes[digit[3]] = lanes[digit[3]] & !(lanes[digit[2]] | lanes[digit[1]]);
    }
}
