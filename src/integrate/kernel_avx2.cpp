#include "integrate/kernel_inputs.hpp"

massprop::KernelSums massprop::kernel_avx2(const KernelInput& input) { return run_kernel(input); }
