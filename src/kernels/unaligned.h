// GCC for 64-bit Windows spills vectors of 32 and 64 bytes to a stack that it has not aligned (its
// bug 54412). These assembler macros turn every aligned move of the including file into the
// unaligned one, which is as fast. They need no flag, but link-time optimisation would part them
// from the code, so DESCRIPTION turns that off. tools/cross.sh checks the disassembly.
#ifndef SHRINKGRAPH_KERNELS_UNALIGNED_H_
#define SHRINKGRAPH_KERNELS_UNALIGNED_H_

#if (defined(_WIN32) || defined(__CYGWIN__)) && !defined(__clang__)
#define SHRINKGRAPH_REPLACE(aligned, unaligned) \
  __asm__(".macro " aligned " operands:vararg\n" unaligned " \\operands\n.endm")

SHRINKGRAPH_REPLACE("vmovapd", "vmovupd");
SHRINKGRAPH_REPLACE("vmovaps", "vmovups");
SHRINKGRAPH_REPLACE("vmovdqa", "vmovdqu");
SHRINKGRAPH_REPLACE("vmovdqa32", "vmovdqu32");
SHRINKGRAPH_REPLACE("vmovdqa64", "vmovdqu64");
#endif

#endif  // SHRINKGRAPH_KERNELS_UNALIGNED_H_
