#include "textflag.h"

// AVX2 has no maximum of 64-bit integers. But net values plus 2⁶² order as the floats with the same bits do.

// The lanes hold arcs 0, 2, 1 and 3 of the four at SI.
DATA lanes<>+0(SB)/8, $0
DATA lanes<>+8(SB)/8, $2
DATA lanes<>+16(SB)/8, $1
DATA lanes<>+24(SB)/8, $3
GLOBL lanes<>(SB), RODATA|NOPTR, $32

DATA bias<>+0(SB)/8, $0x4000000000000000
GLOBL bias<>(SB), RODATA|NOPTR, $8

DATA four<>+0(SB)/8, $4
GLOBL four<>(SB), RODATA|NOPTR, $8

#define NET_VALUES(into) \
	MOVL        8(SI), AX              \
	MOVL        24(SI), BX             \
	MOVL        40(SI), R8             \
	MOVL        56(SI), R9             \
	VMOVQ       (DI)(AX*8), X1         \
	VMOVQ       (DI)(BX*8), X2         \
	VMOVHPD     (DI)(R8*8), X1, X1     \
	VMOVHPD     (DI)(R9*8), X2, X2     \
	VINSERTI128 $1, X2, Y1, Y1         \
	VMOVDQU     (SI), Y0               \
	VPUNPCKLQDQ 32(SI), Y0, Y0         \
	VPADDQ      Y8, Y0, Y0             \
	VPSUBQ      Y1, Y0, into

// Joins the best in Y6 and the second best in Y4 with those of other lanes, in Y0 and Y1.
#define JOIN \
	VMAXPD Y1, Y4, Y4 \
	VMINPD Y0, Y6, Y1 \
	VMAXPD Y1, Y4, Y4 \
	VMAXPD Y0, Y6, Y6

// func bestTwoVectors(arcs *arc, count int, price *int64) (at uint32, best, second int64)
TEXT ·bestTwoVectors(SB), NOSPLIT, $0-48
	MOVQ         arcs+0(FP), SI
	MOVQ         count+8(FP), CX
	MOVQ         price+16(FP), DI
	VPBROADCASTQ bias<>(SB), Y8
	VPBROADCASTQ four<>(SB), Y9

	// The first step takes from one to four arcs, so that the others take four.
	LEAQ         -1(CX), DX
	ANDQ         $3, DX
	INCQ         DX
	VMOVQ        DX, X7
	VPBROADCASTQ X7, Y7
	VMOVDQU      lanes<>(SB), Y5 // where each lane's best is
	VPCMPGTQ     Y5, Y7, Y4
	VPADDQ       Y5, Y7, Y7      // where its next arc is
	NET_VALUES(Y3)
	VPAND        Y4, Y3, Y3      // its best
	VPXOR        Y4, Y4, Y4      // and its second best
	SUBQ         DX, CX
	JZ           join
	SHLQ         $4, DX
	ADDQ         DX, SI

next:
	NET_VALUES(Y0)
	VPCMPGTQ  Y3, Y0, Y2
	VBLENDVPD Y2, Y7, Y5, Y5
	VMINPD    Y0, Y3, Y1
	VMAXPD    Y1, Y4, Y4
	VMAXPD    Y0, Y3, Y3
	VPADDQ    Y9, Y7, Y7
	ADDQ      $64, SI
	SUBQ      $4, CX
	JNZ       next

join:
	VMOVAPD    Y3, Y6
	VPERM2F128 $1, Y6, Y6, Y0
	VPERM2F128 $1, Y4, Y4, Y1
	JOIN
	VPERMILPD  $5, Y6, Y0
	VPERMILPD  $5, Y4, Y1
	JOIN

	// Among ties the first arc wins.
	VPCMPGTQ     Y3, Y6, Y0
	VPOR         Y0, Y5, Y5
	VEXTRACTI128 $1, Y5, X0
	VPMINUD      X0, X5, X5
	VPSHUFD      $2, X5, X0
	VPMINUD      X0, X5, X5

	VPSUBQ X8, X6, X6
	VPSUBQ X8, X4, X4
	VMOVD  X5, AX
	MOVL   AX, at+24(FP)
	VMOVQ  X6, best+32(FP)
	VMOVQ  X4, second+40(FP)
	VZEROUPPER
	RET
