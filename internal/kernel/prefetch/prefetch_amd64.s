#include "textflag.h"

// A prefetch never faults, so no address needs a check. Targets go only to the second level of
// the cache, which can have more misses under way.

#define EACH_TARGET(prefetch) \
	MOVQ    table+0(FP), DI     \
	MOVQ    entrySize+8(FP), R8 \
	MOVQ    items+16(FP), SI    \
	MOVQ    itemSize+24(FP), R9 \
	MOVQ    count+32(FP), CX    \
	TESTQ   CX, CX              \
	JZ      done                \
next:                           \
	MOVLQSX (SI), AX            \
	IMULQ   R8, AX              \
	prefetch                    \
	ADDQ    R9, SI              \
	DECQ    CX                  \
	JNZ     next                \
done:

TEXT ·targets(SB), NOSPLIT, $0-40
	EACH_TARGET(PREFETCHT1 (DI)(AX*1))
	RET

TEXT ·claim(SB), NOSPLIT, $0-40
	EACH_TARGET(LONG $0x070c0d0f) // PREFETCHW (DI)(AX*1), which the assembler lacks
	RET

TEXT ·lines(SB), NOSPLIT, $0-16
	MOVQ start+0(FP), SI
	MOVQ size+8(FP), CX
	ADDQ SI, CX
	ANDQ $-64, SI

next:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	CMPQ       SI, CX
	JB         next
	RET
