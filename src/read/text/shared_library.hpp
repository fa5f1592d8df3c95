#pragma once

#include <dlfcn.h>

#include "core/error.hpp"
#include "core/text.hpp"

namespace massprop {

/// A C library that is opened at its first use and stays open. Linking Assimp and libzip, with all that they need,
/// would make every start several times slower, also for the files that need neither.
class SharedLibrary {
 public:
  explicit SharedLibrary(const char* soname) : handle_(dlopen(soname, RTLD_NOW | RTLD_LOCAL)) {
    if (handle_ != nullptr) return;
    // Debian names a library's package after its soname: libassimp5 holds libassimp.so.5.
    fail("system",
         "this format needs the library {}, which is not installed: {}\n"
         "help: on Debian or Ubuntu, run 'sudo apt-get install {}'",
         soname, dlerror(), replaced(soname, ".so.", ""));
  }

  template <class Function>
  [[nodiscard]] Function* find(const char* name) const {
    void* const symbol = dlsym(handle_, name);
    if (symbol == nullptr) fail("system", "an installed library lacks the function {}", name);
    return reinterpret_cast<Function*>(symbol);
  }

 private:
  void* handle_;
};

/// Declares a member that points to the function of the same name in the member `library`.
// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is the name being declared.
#define MASSPROP_IMPORT(name) decltype(::name)* name = library.find<decltype(::name)>(#name)

}  // namespace massprop
