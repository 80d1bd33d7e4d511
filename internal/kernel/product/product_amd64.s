#include "textflag.h"

// ROW adds one coordinate of a row times that of 16 columns, which are in Y12 and Y13.
#define ROW(offset, low, high) \
	VBROADCASTSS offset(SI), Y14; \
	VFMADD231PS Y12, Y14, low; \
	VFMADD231PS Y13, Y14, high

// WIDEN stores eight sums as 64-bit floats.
#define WIDEN(wide, narrow, offset) \
	VCVTPS2PD narrow, Y14; \
	VMOVUPD Y14, offset(DX); \
	VEXTRACTF128 $1, wide, X15; \
	VCVTPS2PD X15, Y15; \
	VMOVUPD Y15, (offset+32)(DX)

#define STORE(lowWide, lowNarrow, highWide, highNarrow) \
	WIDEN(lowWide, lowNarrow, 0); \
	WIDEN(highWide, highNarrow, 64); \
	ADDQ BX, DX

// func multiplyVectors(rows, columns []float32, tile []float64, stride int)
TEXT ·multiplyVectors(SB), NOSPLIT, $0-80
	MOVQ rows_base+0(FP), SI
	MOVQ columns_base+24(FP), DI
	MOVQ columns_len+32(FP), CX
	MOVQ tile_base+48(FP), DX
	MOVQ stride+72(FP), BX
	SHLQ $3, BX
	SHRQ $4, CX
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	VXORPS Y4, Y4, Y4
	VXORPS Y5, Y5, Y5
	VXORPS Y6, Y6, Y6
	VXORPS Y7, Y7, Y7
	VXORPS Y8, Y8, Y8
	VXORPS Y9, Y9, Y9
	VXORPS Y10, Y10, Y10
	VXORPS Y11, Y11, Y11

loop:
	VMOVUPS (DI), Y12
	VMOVUPS 32(DI), Y13
	ROW(0, Y0, Y1)
	ROW(4, Y2, Y3)
	ROW(8, Y4, Y5)
	ROW(12, Y6, Y7)
	ROW(16, Y8, Y9)
	ROW(20, Y10, Y11)
	ADDQ $24, SI
	ADDQ $64, DI
	DECQ CX
	JNZ loop

	STORE(Y0, X0, Y1, X1)
	STORE(Y2, X2, Y3, X3)
	STORE(Y4, X4, Y5, X5)
	STORE(Y6, X6, Y7, X7)
	STORE(Y8, X8, Y9, X9)
	STORE(Y10, X10, Y11, X11)
	VZEROUPPER
	RET
