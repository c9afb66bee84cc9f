//go:build !purego

#include "textflag.h"

// EACH_FOUR runs the body for AX = 0, 4, 8 and so on, and last for AX = CX - 4. Then it returns.
#define EACH_FOUR(body) \
	SUBQ $4, CX; \
	XORL AX, AX; \
	JMP  test; \
loop: \
	body; \
	ADDQ $4, AX; \
test: \
	CMPQ AX, CX; \
	JLT  loop; \
	MOVQ CX, AX; \
	body; \
	VZEROUPPER; \
	RET

#define STORE_ROW(row, offset) \
	VMOVUPD    row, offset(DI)(DX*8); \
	VCVTPD2PSY row, X8; \
	VMOVUPS    X8, offset(SI)(DX*8)

// Y0 and Y1 get the first two rows of the even curves and of the odd, and Y2 and Y3 the next two.
#define TRANSPOSE \
	VMOVUPD     (R8)(AX*8), X0; \
	VMOVUPD     (R9)(AX*8), X1; \
	VMOVUPD     16(R8)(AX*8), X2; \
	VMOVUPD     16(R9)(AX*8), X3; \
	VINSERTF128 $1, (R10)(AX*8), Y0, Y0; \
	VINSERTF128 $1, (R11)(AX*8), Y1, Y1; \
	VINSERTF128 $1, 16(R10)(AX*8), Y2, Y2; \
	VINSERTF128 $1, 16(R11)(AX*8), Y3, Y3; \
	VUNPCKLPD   Y1, Y0, Y4; \
	VUNPCKHPD   Y1, Y0, Y5; \
	VUNPCKLPD   Y3, Y2, Y6; \
	VUNPCKHPD   Y3, Y2, Y7; \
	LEAQ        (AX*8), DX; \
	STORE_ROW(Y4, 0); \
	STORE_ROW(Y5, 64); \
	STORE_ROW(Y6, 128); \
	STORE_ROW(Y7, 192)

#define STORE_PAIRS(which, low, high, offset) \
	VSHUFF64X2 which, high, low, Z8; \
	VMOVUPD    Z8, offset(DI)(DX*8); \
	VCVTPD2PS  Z8, Y9; \
	VMOVUPS    Y9, offset(SI)(DX*8)

// Z0 to Z3 get four rows of the curves 0 and 2, 1 and 3, 4 and 6, and 5 and 7.
#define TRANSPOSE_EIGHT \
	LEAQ         (AX*8), DX; \
	LEAQ         (DX)(BX*4), R12; \
	VMOVUPD      (R8)(DX*1), Y0; \
	VMOVUPD      (R9)(DX*1), Y1; \
	VMOVUPD      (R8)(R12*1), Y2; \
	VMOVUPD      (R9)(R12*1), Y3; \
	VINSERTF64X4 $1, (R10)(DX*1), Z0, Z0; \
	VINSERTF64X4 $1, (R11)(DX*1), Z1, Z1; \
	VINSERTF64X4 $1, (R10)(R12*1), Z2, Z2; \
	VINSERTF64X4 $1, (R11)(R12*1), Z3, Z3; \
	VUNPCKLPD    Z1, Z0, Z4; \
	VUNPCKHPD    Z1, Z0, Z5; \
	VUNPCKLPD    Z3, Z2, Z6; \
	VUNPCKHPD    Z3, Z2, Z7; \
	STORE_PAIRS($0x88, Z4, Z6, 0); \
	STORE_PAIRS($0x88, Z5, Z7, 64); \
	STORE_PAIRS($0xdd, Z4, Z6, 128); \
	STORE_PAIRS($0xdd, Z5, Z7, 192)

#define WIDEN \
	VCVTPS2PD (SI)(AX*4), Y0; \
	VMOVUPD   Y0, (DI)(AX*8)

#define NARROW \
	VCVTPD2PSY (SI)(AX*8), X0; \
	VMOVUPS    X0, (DI)(AX*4)

#define FROM_UINT16 \
	VPMOVZXWD (SI)(AX*2), X0; \
	VCVTDQ2PD X0, Y0; \
	VMOVUPD   Y0, (DI)(AX*8)

// FIND_CURVES points R8 to R11 at the first four curves. BX is the distance between two.
#define FIND_CURVES \
	SHLQ $3, BX; \
	LEAQ (R8)(BX*1), R9; \
	LEAQ (R9)(BX*1), R10; \
	LEAQ (R10)(BX*1), R11

// func transposeAVX512(double *float64, single *float32, source *float64, rows, n int)
TEXT ·transposeAVX512(SB), NOSPLIT, $0-40
	MOVQ double+0(FP), DI
	MOVQ single+8(FP), SI
	MOVQ source+16(FP), R8
	MOVQ rows+24(FP), BX
	MOVQ n+32(FP), CX
	FIND_CURVES
	EACH_FOUR(TRANSPOSE_EIGHT)

// func transposeAVX2(double *float64, single *float32, source *float64, rows, n int)
TEXT ·transposeAVX2(SB), NOSPLIT, $0-40
	MOVQ double+0(FP), DI
	MOVQ single+8(FP), SI
	MOVQ source+16(FP), R8
	MOVQ rows+24(FP), BX
	MOVQ n+32(FP), CX
	FIND_CURVES
	EACH_FOUR(TRANSPOSE)

// func widenAVX2(dst *float64, src *float32, n int)
TEXT ·widenAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	EACH_FOUR(WIDEN)

// func narrowAVX2(dst *float32, src *float64, n int)
TEXT ·narrowAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	EACH_FOUR(NARROW)

// func fromUint16AVX2(dst *float64, src *uint16, n int)
TEXT ·fromUint16AVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	EACH_FOUR(FROM_UINT16)

// EACH_SLOT runs the body for CX slots of 64 bytes, with SI and DI at each in turn. Then it returns.
#define EACH_SLOT(body) \
slot: \
	body; \
	ADDQ $64, SI; \
	ADDQ $64, DI; \
	DECQ CX; \
	JGT  slot; \
	VZEROUPPER; \
	RET

#define NARROW_SLOT \
	VCVTPD2PSY (SI), X0; \
	VCVTPD2PSY 32(SI), X1; \
	VMOVUPS    X0, (DI); \
	VMOVUPS    X1, 16(DI)

#define WIDEN_SLOT \
	VCVTPS2PD (SI), Y0; \
	VCVTPS2PD 16(SI), Y1; \
	VMOVUPD   Y0, (DI); \
	VMOVUPD   Y1, 32(DI)

// func narrowSlotsAVX2(dst *float32, src *float64, slots int)
TEXT ·narrowSlotsAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ slots+16(FP), CX
	EACH_SLOT(NARROW_SLOT)

// func widenSlotsAVX2(dst *float64, src *float32, slots int)
TEXT ·widenSlotsAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ slots+16(FP), CX
	EACH_SLOT(WIDEN_SLOT)

// ADD_BITS adds to AX, from that bit on, the lanes at the offset that equal Y0.
#define ADD_BITS(compare, signs, offset, bit) \
	compare $0, offset(SI), Y0, Y1; \
	signs   Y1, DX; \
	SHLL    $bit, DX; \
	ORL     DX, AX

// func Equal(low, high *[8]float64, v float64) uint32
TEXT ·Equal(SB), NOSPLIT, $0-28
	MOVQ         low+0(FP), SI
	VBROADCASTSD v+16(FP), Y0
	XORL         AX, AX
	ADD_BITS(VCMPPD, VMOVMSKPD, 0, 0)
	ADD_BITS(VCMPPD, VMOVMSKPD, 32, 4)
	MOVQ         high+8(FP), SI
	ADD_BITS(VCMPPD, VMOVMSKPD, 0, 8)
	ADD_BITS(VCMPPD, VMOVMSKPD, 32, 12)
	MOVL         AX, ret+24(FP)
	VZEROUPPER
	RET

// func Equal32(slot *[16]float32, v float32) uint32
TEXT ·Equal32(SB), NOSPLIT, $0-20
	MOVQ         slot+0(FP), SI
	VBROADCASTSS v+8(FP), Y0
	XORL         AX, AX
	ADD_BITS(VCMPPS, VMOVMSKPS, 0, 0)
	ADD_BITS(VCMPPS, VMOVMSKPS, 32, 8)
	MOVL         AX, ret+16(FP)
	VZEROUPPER
	RET
