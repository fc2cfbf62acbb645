"""From a kernel's Python source to LLVM's intermediate code, for given types of arguments."""
