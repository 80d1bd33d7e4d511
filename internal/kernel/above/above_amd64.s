#include "textflag.h"

// func skipVectors(row *Row, cells, prices, bars []float64, room float64) int
TEXT ·skipVectors(SB), NOSPLIT, $0-96
	MOVQ row+0(FP), AX
	MOVQ cells_base+8(FP), SI
	MOVQ cells_len+16(FP), CX
	MOVQ prices_base+32(FP), DI
	MOVQ bars_base+56(FP), DX
	VBROADCASTSD 0(AX), Y8 // scale
	VBROADCASTSD 8(AX), Y9 // price
	VBROADCASTSD 16(AX), Y10 // bar
	VBROADCASTSD room+80(FP), Y11
	VPCMPEQQ Y12, Y12, Y12
	VPSRLQ $1, Y12, Y12 // all but the sign
	ANDQ $-4, CX
	XORQ BX, BX

loop:
	CMPQ BX, CX
	JGE done
	VMULPD (SI)(BX*8), Y8, Y0
	VANDPD Y12, Y0, Y1
	VMULPD Y11, Y1, Y1
	VADDPD Y1, Y0, Y0
	VSUBPD (DI)(BX*8), Y0, Y1
	VSUBPD Y9, Y0, Y0
	VCMPPD $0x1d, Y10, Y1, Y1 // at least, and no NaN
	VCMPPD $0x1d, (DX)(BX*8), Y0, Y0
	VORPD Y0, Y1, Y0
	VMOVMSKPD Y0, AX
	ADDQ $4, BX
	TESTL AX, AX
	JZ loop
	BSFL AX, AX
	LEAQ -4(BX)(AX*1), BX

done:
	VZEROUPPER
	MOVQ BX, ret+88(FP)
	RET

// func highestVectors(least, scale float64, cells, prices []float64) float64
TEXT ·highestVectors(SB), NOSPLIT, $0-72
	VBROADCASTSD least+0(FP), Y2
	VMOVAPD Y2, Y3
	VBROADCASTSD scale+8(FP), Y8
	MOVQ cells_base+16(FP), SI
	MOVQ cells_len+24(FP), CX
	MOVQ prices_base+40(FP), DI
	XORQ BX, BX

loop:
	CMPQ BX, CX
	JGE done
	VMULPD (SI)(BX*8), Y8, Y0
	VMULPD 32(SI)(BX*8), Y8, Y1
	VSUBPD (DI)(BX*8), Y0, Y0
	VSUBPD 32(DI)(BX*8), Y1, Y1
	VMAXPD Y2, Y0, Y2 // in this order, a NaN changes nothing
	VMAXPD Y3, Y1, Y3
	ADDQ $8, BX
	JMP loop

done:
	VMAXPD Y3, Y2, Y2
	VEXTRACTF128 $1, Y2, X3
	VMAXPD X3, X2, X2
	VPERMILPD $1, X2, X3
	VMAXSD X3, X2, X2
	VZEROUPPER
	MOVSD X2, ret+64(FP)
	RET
