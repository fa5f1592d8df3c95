#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace massprop {

[[nodiscard]] void* allocate_buffer(std::size_t bytes);
void free_buffer(void* memory, std::size_t bytes) noexcept;

/// Has all threads take the page faults of fresh memory, which one thread is about to fill. Its content is lost.
void touch_pages(void* memory, std::size_t bytes);

/// Leaves new elements uninitialised, and puts large blocks on huge pages: page faults and TLB misses otherwise take a
/// third of the time of welding.
template <class T>
struct BufferAllocator {
  using value_type = T;

  BufferAllocator() = default;
  template <class U>
  BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_buffer(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_buffer(memory, count * sizeof(T)); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const BufferAllocator& /*other*/) const { return true; }
};

/// A vector for bulk data. `Buffer<int>(n)` is not zeroed; `Buffer<int>(n, 0)` is.
template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

}  // namespace massprop
