//! Which functions the hardware calls.

use super::Lowering;
use crate::ir::*;
use crate::project::Flags;

/// What CMSIS calls the processor's own exceptions, before `_Handler`.
const CORE_EXCEPTIONS: [&str; 10] =
    ["NMI", "HardFault", "MemManage", "BusFault", "UsageFault", "SecureFault", "SVC", "DebugMon", "PendSV", "SysTick"];

impl Lowering<'_> {
    /// Once all declarations are known.
    pub(super) fn find_handlers_by_name(&mut self, flags: &Flags) {
        for &(id, ref body) in &self.functions {
            let symbol = &mut self.symbols[id];
            let fits_a_vector = !symbol.is_internal && body.parameters.is_empty() && body.result == TypeId::VOID;
            symbol.runs_unasked |= flags.is_interrupt(&symbol.name) || fits_a_vector && is_vector_name(&symbol.name);
        }
    }

    /// Takes the functions whose addresses the nodes from `first` on take for handlers. Says whether there are any.
    pub(super) fn install_handlers(&mut self, first: NodeId) -> bool {
        let function = &self.body.code.function;
        let mut has_any = false;
        for node in function.nodes.ids().rev().take_while(|&node| node >= first) {
            if let Op::Address(place) = function.nodes[node].op
                && let Base::Symbol(symbol) = function.places[place].base
                && self.types.get(self.symbols[symbol].ty).is_function()
            {
                (self.symbols[symbol].runs_unasked, has_any) = (true, true);
            }
        }
        has_any
    }
}

/// Whether start-up code that is not C would know a function by this name.
fn is_vector_name(name: &str) -> bool {
    // `TIM2_Handler`, but not `Error_Handler`, which programs call themselves.
    let is_peripheral = |name: &str| !name.bytes().any(|byte| byte.is_ascii_lowercase());
    match name.strip_suffix("_Handler") {
        Some(source) => CORE_EXCEPTIONS.contains(&source) || is_peripheral(source),
        // libopencm3's names are in lower case.
        None => {
            name.ends_with("IRQHandler") && !name.starts_with("HAL_")
                || name.starts_with("__vector_")
                || name.ends_with("_isr")
                || matches!(name, "sys_tick_handler" | "pend_sv_handler" | "sv_call_handler" | "hard_fault_handler")
        }
    }
}
