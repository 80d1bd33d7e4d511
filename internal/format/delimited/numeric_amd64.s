#include "textflag.h"

#define ROW       SI  // where the row in hand starts
#define EDGE      DI
#define DUE       R8
#define FULL      R9
#define DELIMITER R10
#define SHIFTS    R11
#define LF        R12 // from ROW, like the next three
#define END_U     AX
#define END_V     BX
#define END_W     CX

#define BROADCAST(word, x, y) \
	MOVL         $word, AX \
	VMOVD        AX, x     \
	VPBROADCASTD x, y

// A row of three numbers of up to eight digits fits one load of 32 bytes, which text.Slack allows.
TEXT ·wholeRows(SB), NOSPLIT, $0-80
	BROADCAST(0x0a0a0a0a, X8, Y8)
	BROADCAST(0x46464646, X9, Y9)   // moves the digits to the top of the signed bytes
	BROADCAST(0x76767676, X10, Y10) // where 0 lands
	BROADCAST(0x0f0f0f0f, X11, Y11)
	BROADCAST(0x010a010a, X12, Y12) // 10 and 1
	BROADCAST(0x00010064, X13, Y13) // 100 and 1
	BROADCAST(0x00012710, X14, Y14) // 10,000 and 1

	MOVQ    window_base+0(FP), ROW
	MOVQ    due+24(FP), DUE
	ADDQ    ROW, DUE
	MOVBLZX delimiter+32(FP), DELIMITER
	MOVQ    batch_base+40(FP), EDGE
	MOVQ    batch_len+48(FP), FULL
	SHLQ    $4, FULL
	ADDQ    EDGE, FULL
	LEAQ    ·alignments(SB), SHIFTS

next:
	CMPQ ROW, DUE
	JGE  done
	CMPQ EDGE, FULL
	JGE  done

	// The first three bytes that are no digits end the numbers.
	VMOVDQU   (ROW), Y0
	VPCMPEQB  Y8, Y0, Y1
	VPMOVMSKB Y1, LF
	TZCNTL    LF, LF
	VPADDB    Y9, Y0, Y0
	VPCMPGTB  Y0, Y10, Y0
	VPMOVMSKB Y0, END_W
	TZCNTL    END_W, END_U
	BLSRL     END_W, END_W
	TZCNTL    END_W, END_V
	BLSRL     END_W, END_W
	TZCNTL    END_W, END_W

	// DX and R13 are the digits of the source and the target, less one.
	LEAL -1(END_U), DX
	LEAL -2(END_V), R13
	SUBL END_U, R13
	MOVL DX, R15
	ORL  R13, R15
	CMPL R15, $7
	JHI  done
	CMPB (ROW)(END_U*1), DELIMITER
	JNE  done
	CMPB (ROW), $'0'
	JEQ  sourceHasZero

sourceIsPlain:
	CMPB 1(ROW)(END_U*1), $'0'
	JEQ  targetHasZero

targetIsPlain:
	LEAL    (R13)(DX*8), DX
	SHLL    $4, DX
	VMOVQ   (ROW), X0
	VMOVHPS 1(ROW)(END_U*1), X0, X0
	VPSLLVQ (SHIFTS)(DX*1), X0, X0

	CMPB    weighted+33(FP), $0
	JEQ     unweighted
	CMPB    (ROW)(END_V*1), DELIMITER
	JNE     done
	LEAL    -2(END_W), DX
	SUBL    END_V, DX
	CMPL    DX, $7
	JHI     done
	SHLL    $7, DX
	VMOVQ   1(ROW)(END_V*1), X1
	VPSLLVQ (SHIFTS)(DX*1), X1, X1

weighed:
	CMPL END_W, LF
	JNE  beforeLF

ended:
	// Digits become numbers of two, of four and of eight.
	VPAND      X11, X0, X0
	VPAND      X11, X1, X1
	VPMADDUBSW X12, X0, X0
	VPMADDUBSW X12, X1, X1
	VPMADDWD   X13, X0, X0
	VPMADDWD   X13, X1, X1
	VPACKUSDW  X0, X1, X0
	VPMADDWD   X14, X0, X0  // the weight, 0, the source and the target
	VCVTDQ2PD  X0, X1
	VPALIGNR   $8, X0, X1, X0
	VMOVDQU    X0, (EDGE)
	ADDQ       $16, EDGE
	LEAQ       1(ROW)(LF*1), ROW
	JMP        next

sourceHasZero:
	TESTL DX, DX
	JEQ   sourceIsPlain
	JMP   done

targetHasZero:
	TESTL R13, R13
	JEQ   targetIsPlain
	JMP   done

unweighted:
	MOVL  END_V, END_W
	MOVQ  $(1<<56), DX
	VMOVQ DX, X1
	JMP   weighed

// Only a CR may stand there, and its LF must lie within the window.
beforeLF:
	CMPB (ROW)(END_W*1), $'\r'
	JNE  done
	INCL END_W
	CMPL END_W, LF
	JNE  done
	LEAQ (ROW)(LF*1), DX
	SUBQ window_base+0(FP), DX
	CMPQ DX, window_len+8(FP)
	JLT  ended

done:
	SUBQ window_base+0(FP), ROW
	MOVQ ROW, size+64(FP)
	SUBQ batch_base+40(FP), EDGE
	SHRQ $4, EDGE
	MOVQ EDGE, rows+72(FP)
	VZEROUPPER
	RET
