// Which kernel runs is decided when the program runs, so one build serves every processor.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "field_portable.h"
#ifdef __x86_64__
#include "field_avx2.h"
#include "field_ifma.h"
#elif defined(__aarch64__)
#include "field_neon.h"
#endif

namespace deltacount {

// The kernels that this processor can run, the fastest first.
inline std::vector<std::string> kernel_names() {
    std::vector<std::string> names;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512ifma")) names.push_back("ifma");
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) names.push_back("avx2");
#elif defined(__aarch64__)
    names.push_back("neon");
#endif
    names.push_back("portable");
    return names;
}

// The name is one of kernel_names().
inline std::shared_ptr<Field> make_field(const std::string& kernel, const u64* primes) {
#ifdef __x86_64__
    if (kernel == "ifma") return std::make_shared<ifma::KernelField>(primes);
    if (kernel == "avx2") return std::make_shared<avx2::KernelField>(primes);
#elif defined(__aarch64__)
    if (kernel == "neon") return std::make_shared<neon::KernelField>(primes);
#endif
    return std::make_shared<portable::KernelField>(primes);
}

}  // namespace deltacount
