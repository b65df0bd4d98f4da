//! The common cases of the briefest primitives, each as a function of its own, which saves only the
//! registers that it needs. See Note [Leaves].

use super::Machine;
use crate::prim::libm_function;
use lazyvm_fleet::{Kind, Prim};
use lazyvm_gc::Value;
use lazyvm_lir::abi::{cell, is_leaf};
use std::sync::LazyLock;

/// Tells whether it has run the primitive. If not, it has changed nothing.
type Leaf = extern "C" fn(&mut Machine) -> bool;

/// Some are for primitives that machine code does in line, and so serve only its slow paths.
#[inline(always)]
pub fn of(prim: Prim) -> Option<Leaf> {
    macro_rules! each_by {
        ($($function:ident: $($prim:ident)+;)+) => {
            match prim {
                $($(Prim::$prim => Some($function::<{ Prim::$prim as usize }>),)+)+
                _ => None,
            }
        };
    }
    each_by! {
        name_thread: ThreadSelf ThreadHandle;
        on_range: ArrayNew ArrayCopy BytesNew BytesCopy BytesFill BytesCompare BytesJoin
            BytesReplicate BytesFromLatin1;
        scan: BytesFind BytesFindLast BytesSearch BytesCount BytesValidUtf8;
        on_integers: IntegerAdd IntegerSub IntegerMul IntegerQuot IntegerRem IntegerDiv IntegerMod
            IntegerQuotRem IntegerDivMod IntegerGcd IntegerEq IntegerNe IntegerLt IntegerLe
            IntegerAnd IntegerOr IntegerXor IntegerShl IntegerShr IntegerTestBit IntegerPopCount
            IntegerBitLength IntegerShow IntegerToFloat FloatEncode IntBox IntegerFromWord;
    }
}

/// See [`lazyvm_lir::abi::Registers::leaves`].
pub static ADDRESSES: LazyLock<Vec<usize>> = LazyLock::new(|| {
    let mut table = Vec::new();
    for &prim in Prim::ALL.iter().filter(|&&prim| is_leaf(prim)) {
        table.resize(cell::prim(prim).0 as usize / 8, 0);
        table.push(of(prim).map_or_else(|| libm_function(prim) as usize, |leaf| leaf as usize));
    }
    table
});

extern "C" fn on_range<const PRIM: usize>(machine: &mut Machine) -> bool {
    let (prim, area) = (Prim::ALL[PRIM], machine.mutator.area);
    let Some([result, _]) = machine.primitives().quick_object_prim(prim) else {
        return false;
    };
    area.set_word(0, result);
    if !matches!(
        prim,
        Prim::ArrayCopy | Prim::BytesCopy | Prim::BytesFill | Prim::BytesCompare
    ) {
        machine.observer.stamp_results(area, prim);
    }
    true
}

extern "C" fn on_integers<const PRIM: usize>(machine: &mut Machine) -> bool {
    let (prim, area) = (Prim::ALL[PRIM], machine.mutator.area);
    let Some(results) = machine.primitives().quick_integer_prim(prim) else {
        return false;
    };
    area.set_values(&results.map(Value));
    machine.observer.stamp_results(area, prim);
    true
}

extern "C" fn scan<const PRIM: usize>(machine: &mut Machine) -> bool {
    let (prim, operands) = (Prim::ALL[PRIM], machine.primitives());
    let is_bytes = |index| operands.live(index).has_kind(Kind::Bytes);
    if !is_bytes(0) || prim == Prim::BytesSearch && !is_bytes(3) {
        return false;
    }
    (operands.scan(prim)).is_ok_and(|scan| machine.conclude_scan(scan).is_ok())
}

extern "C" fn name_thread<const PRIM: usize>(machine: &mut Machine) -> bool {
    if machine.mutator.heap.wants_collection() {
        return false;
    }
    let (prim, area) = (Prim::ALL[PRIM], machine.mutator.area);
    area.set_word(0, machine.name_thread(prim));
    machine.observer.stamp_results(area, prim);
    true
}
