//! `switch`: a search tree whose leaves are ranges, bit tests and jump tables.

use attrcc_frontend::tree::{StmtKind, Switch};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};

use super::Builder;
use super::flow::Exit;

const FEWEST_TABLE_CASES: usize = 5;
/// A table may have this many entries for each of its cases.
const TABLE_SPARSENESS: u128 = 8;
/// So few clusters are tested one after another.
const MOST_LINEAR: usize = 3;

/// The values `low..=low + extent` lead to a block.
#[derive(Clone, Copy)]
struct Range {
    low: u128,
    extent: u128,
    block: Block,
}

#[derive(Clone, Copy)]
struct Search {
    value: Value,
    signed: bool,
    default: Block,
}

/// The distance from the lowest value of some ranges to the highest.
fn extent(ranges: &[Range]) -> u128 {
    let last = ranges[ranges.len() - 1];
    last.low.wrapping_sub(ranges[0].low) + last.extent
}

/// Whether one mask can tell which values lead to the one block.
fn suits_bit_test(ranges: &[Range]) -> bool {
    ranges.len() >= 3 && extent(ranges) < 64 && ranges.iter().all(|range| range.block == ranges[0].block)
}

/// Splits at the widest gap until each part is dense. To stay near-linear the gap is sought in the middle half.
fn cluster<'a>(ranges: &'a [Range], clusters: &mut Vec<&'a [Range]>) {
    let count = ranges.len();
    let is_dense = |ranges: &[Range]| extent(ranges) < TABLE_SPARSENESS * ranges.len() as u128;
    if count == 1 || suits_bit_test(ranges) || (count >= FEWEST_TABLE_CASES && is_dense(ranges)) {
        return clusters.push(ranges);
    }
    let margin = if count > 256 { count / 4 } else { 1 };
    let split = (margin..=count - margin).max_by_key(|&at| extent(&ranges[at - 1..=at])).unwrap_or(1);
    cluster(&ranges[..split], clusters);
    cluster(&ranges[split..], clusters);
}

impl Builder<'_> {
    pub(super) fn switch(&mut self, switch: &Switch) {
        let (value, end) = (self.full_expression(|this| this.scalar(switch.value)), self.block());
        self.share_case_blocks(switch);
        let default = switch.default.map_or(end, |label| self.label_block(label));
        let search = Search { value, signed: self.types.is_signed(self.unit[switch.value].ty), default };
        let (ranges, mut clusters) = (self.ranges(switch, default), Vec::new());
        match self.unit.integer(switch.value) {
            Some(known) => {
                let chosen = ranges.iter().find(|range| (known as u128).wrapping_sub(range.low) <= range.extent);
                self.jump(chosen.map_or(default, |range| range.block), &[]);
            }
            None => {
                if !self.program.options.jump_tables {
                    clusters.extend(ranges.chunks(1));
                } else if !ranges.is_empty() {
                    cluster(&ranges, &mut clusters);
                }
                self.search(search, &clusters);
            }
        }
        let outer = self.breaks.replace(Exit { block: end, guard: self.guard });
        self.stmt(switch.body);
        self.breaks = outer;
        self.fall_into(end, &[]);
    }

    /// Gives one block to cases that follow each other with no statement between.
    fn share_case_blocks(&mut self, switch: &Switch) {
        let StmtKind::Block(body, _) = self.unit[switch.body].kind else { return };
        let mut run = None;
        for &stmt in &self.unit[body] {
            run = match self.unit[stmt].kind {
                StmtKind::Label(label) if self.unit[label].name.is_none() => {
                    let block = run.unwrap_or_else(|| self.block());
                    Some(*self.labels[self.unit[label].index as usize].insert(block))
                }
                _ => None,
            };
        }
    }

    /// The cases that do not lead to the default, with neighbours that lead to one block joined.
    fn ranges(&mut self, switch: &Switch, default: Block) -> Vec<Range> {
        let mut ranges: Vec<Range> = Vec::new();
        for case in &switch.cases {
            let block = self.label_block(case.label);
            match ranges.last_mut() {
                _ if block == default => {}
                Some(last) if last.block == block && case.low.wrapping_sub(last.low) == last.extent + 1 => {
                    last.extent = case.high.wrapping_sub(last.low);
                }
                _ => ranges.push(Range { low: case.low, extent: case.high.wrapping_sub(case.low), block }),
            }
        }
        ranges
    }

    fn search(&mut self, search: Search, clusters: &[&[Range]]) {
        if clusters.len() <= MOST_LINEAR {
            clusters.iter().for_each(|cluster| self.test_cluster(search, cluster));
            return self.jump(search.default, &[]);
        }
        let (below, above) = clusters.split_at(clusters.len() / 2);
        let (pivot, upper) = (self.int(self.type_of(search.value), above[0][0].low as i128), self.block());
        let order = if search.signed { IntCC::SignedGreaterThanOrEqual } else { IntCC::UnsignedGreaterThanOrEqual };
        let is_above = self.ins().icmp(order, search.value, pivot);
        self.branch_if(is_above, upper);
        self.search(search, below);
        self.enter(upper);
        self.search(search, above);
    }

    /// Leaves if the value is within the cluster, and otherwise goes on.
    fn test_cluster(&mut self, search: Search, ranges: &[Range]) {
        let (ty, first) = (self.type_of(search.value), ranges[0]);
        let low = self.int(ty, first.low as i128);
        if extent(ranges) == 0 {
            let is_equal = self.ins().icmp(IntCC::Equal, search.value, low);
            return self.branch_if(is_equal, first.block);
        }
        let (index, most) = (self.ins().isub(search.value, low), self.int(ty, extent(ranges) as i128));
        let is_within = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, index, most);
        if ranges.len() == 1 {
            return self.branch_if(is_within, first.block);
        }
        let (within, outside) = (self.block(), self.block());
        self.branch(is_within, within, outside);
        self.enter(within);
        let index = self.resize(index, I32, false);
        self.pick(index, ranges, search.default);
        self.enter(outside);
    }

    fn pick(&mut self, index: Value, ranges: &[Range], default: Block) {
        let mut table = vec![default; extent(ranges) as usize + 1];
        for range in ranges {
            table[range.low.wrapping_sub(ranges[0].low) as usize..][..=range.extent as usize].fill(range.block);
        }
        if !suits_bit_test(ranges) {
            return self.jump_table(index, &table);
        }
        let mask = self.int(I64, table.iter().rev().fold(0, |mask, &block| mask << 1 | i128::from(block != default)));
        let shifted = self.ins().ushr(mask, index);
        let is_set = self.ins().band_imm_u(shifted, 1);
        self.branch(is_set, ranges[0].block, default);
    }
}
