#include "core/buffer.hpp"

#include <sys/mman.h>

#include "core/parallel.hpp"

namespace massprop {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20U;

#ifdef MASSPROP_SANITIZE
constexpr bool map_large_blocks = false;  // The sanitizers guard only what comes from the allocator.
#else
constexpr bool map_large_blocks = true;
#endif

/// Linux aligns a mapping to huge pages if its length is a multiple of them.
std::size_t whole_pages(std::size_t bytes) { return (bytes + huge_page - 1) / huge_page * huge_page; }

}  // namespace

void* allocate_buffer(std::size_t bytes) {
  if (!map_large_blocks || bytes < huge_page) return ::operator new(bytes);
  void* memory = mmap(nullptr, whole_pages(bytes), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(memory, whole_pages(bytes), MADV_HUGEPAGE);
#endif
  return memory;
}

void touch_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t page = 4096;
  if (bytes < 2 * huge_page) return;
  parallel_ranges(bytes, huge_page, [&](std::size_t begin, std::size_t end) {
    for (std::size_t at = begin; at < end; at += page) static_cast<char*>(memory)[at] = 0;
  });
}

void free_buffer(void* memory, std::size_t bytes) noexcept {
  if (!map_large_blocks || bytes < huge_page) {
    ::operator delete(memory);
  } else {
    munmap(memory, whole_pages(bytes));
  }
}

}  // namespace massprop
