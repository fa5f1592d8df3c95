#include "integrate/kernel_inputs.hpp"

massprop::KernelSums massprop::kernel_portable(const KernelInput& input) { return run_kernel(input); }
