#include "go_asm.h"
#include "textflag.h"

// The prices of the edges so far ahead are fetched.
#define LEAD 64

// Four lanes from the end of its ones, less k, keep the first k.
DATA lanes<>+0(SB)/8, $-1
DATA lanes<>+8(SB)/8, $-1
DATA lanes<>+16(SB)/8, $-1
DATA lanes<>+24(SB)/8, $-1
GLOBL lanes<>(SB), RODATA|NOPTR, $64

// KEEP sets Y1 to ones in those of the next four lanes that hold the vertex's edges.
#define KEEP \
	LEAQ    4(CX), AX;       \
	SUBQ    BX, AX;          \
	XORL    DX, DX;          \
	TESTQ   AX, AX;          \
	CMOVQLT DX, AX;          \
	LEAQ    lanes<>(SB), DX; \
	VMOVDQU (DX)(AX*8), Y1

// PRICE puts the price at an edge's far end into a word of X2, and fetches a later edge's.
#define PRICE(offset, word) \
	MOVL       offset(SI)(CX*4), AX;          \
	CMPQ       AX, R12;                       \
	JAE        done;                          \
	VPINSRW    $word, (R8)(AX*2), X2, X2;     \
	MOVL       (offset+4*LEAD)(SI)(CX*4), AX; \
	PREFETCHT0 (R8)(AX*2)

// func weighVectors(w *weighing, into []weighed, c *vectorConstants) int
TEXT ·weighVectors(SB), NOSPLIT, $0-48
	MOVQ         c+32(FP), AX
	VBROADCASTSD vectorConstants_rounder(AX), Y8
	VBROADCASTSD vectorConstants_least(AX), Y9
	VBROADCASTSD vectorConstants_most(AX), Y10
	VBROADCASTSD vectorConstants_fraction(AX), Y11
	VBROADCASTSD vectorConstants_whole(AX), Y12

	MOVQ         w+0(FP), R13
	MOVQ         (weighing_Adjacency+Adjacency_Start)(R13), R9
	MOVQ         (weighing_Adjacency+Adjacency_To)(R13), SI
	MOVQ         (weighing_Adjacency+Adjacency_Weight)(R13), DI
	MOVQ         weighing_price(R13), R8
	MOVQ         (weighing_price+8)(R13), R12
	VBROADCASTSD weighing_scale(R13), Y13
	MOVQ         into_base+8(FP), R10
	XORL         R11, R11                                       // the vertex's place

vertex:
	CMPQ R11, into_len+16(FP)
	JAE  done
	MOVQ (R9)(R11*8), CX
	MOVQ 8(R9)(R11*8), BX
	MOVQ (weighing_Adjacency+Adjacency_To+8)(R13), AX
	SUBQ $(LEAD+4), AX
	JB   done
	CMPQ BX, AX
	JA   done
	CMPQ CX, BX
	JAE  done

	VXORPD Y0, Y0, Y0

heaviest:
	KEEP
	VANDPD (DI)(CX*8), Y1, Y1
	VMAXPD Y1, Y0, Y0
	ADDQ   $4, CX
	CMPQ   CX, BX
	JB     heaviest

	VEXTRACTF128 $1, Y0, X1
	VMAXPD       X1, X0, X0
	VUNPCKHPD    X0, X0, X1
	VMAXSD       X1, X0, X0
	VMOVSD       X0, weighed_heaviest(R10)

	// Y6 is the factor, and Y7 the vertex's own price.
	MOVQ         c+32(FP), AX
	VMULSD       weighing_temperature(R13), X0, X0
	VADDSD       vectorConstants_leastTemperature(AX), X0, X0
	VMOVSD       vectorConstants_one(AX), X1
	VDIVSD       X0, X1, X0
	VBROADCASTSD X0, Y6
	MOVQ         weighing_own(R13), AX
	MOVWLZX      (AX)(R11*2), AX
	VMOVQ        AX, X7
	VPBROADCASTQ X7, Y7
	VPADDQ       Y13, Y7, Y7
	VPSLLQ       $const_coarseShift, Y7, Y7

	MOVQ  (R9)(R11*8), CX
	VPXOR Y0, Y0, Y0

load:
	VPXOR X2, X2, X2
	PRICE(0, 0)
	PRICE(4, 1)
	PRICE(8, 2)
	PRICE(12, 3)
	VPMOVZXWQ X2, Y2
	VPADDQ    Y13, Y2, Y2
	VPSLLQ    $const_coarseShift, Y2, Y2

	VMOVUPD (DI)(CX*8), Y3
	VSUBPD  Y2, Y3, Y3
	VSUBPD  Y7, Y3, Y3
	VMULPD  Y6, Y3, Y3
	VADDPD  Y8, Y3, Y3
	VMAXPD  Y9, Y3, Y3
	VMINPD  Y10, Y3, Y3
	VPSUBQ  Y9, Y3, Y3

	VPAND   Y11, Y3, Y4
	VPOR    Y12, Y4, Y4
	VPSRLQ  $const_fixedBits, Y3, Y3
	VPSLLVQ Y3, Y4, Y4
	VPSRLQ  $const_fixedBits, Y4, Y4
	KEEP
	VPAND   Y1, Y4, Y4
	VPADDQ  Y1, Y4, Y4                // less 1
	VPADDQ  Y4, Y0, Y0
	ADDQ    $4, CX
	CMPQ    CX, BX
	JB      load

	VEXTRACTI128 $1, Y0, X1
	VPADDQ       X1, X0, X0
	VPUNPCKHQDQ  X0, X0, X1
	VPADDQ       X1, X0, X0
	VMOVQ        X0, weighed_load(R10)
	ADDQ         $weighed__size, R10
	INCQ         R11
	JMP          vertex

done:
	VZEROUPPER
	MOVQ R11, ret+40(FP)
	RET
