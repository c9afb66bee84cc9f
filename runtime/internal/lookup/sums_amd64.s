//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A Quad has 32 bytes, and is one vector. WEIGHTS loads those at AX into Y4 to Y7.
#define WEIGHTS \
	VMOVUPD (AX), Y4;   \
	VMOVUPD 32(AX), Y5; \
	VMOVUPD 64(AX), Y6; \
	VMOVUPD 96(AX), Y7

// func spreadAVX2(plane *Quad, across, lines int, coefficients *float64, by *strides, w *weights)
TEXT ·spreadAVX2(SB), NOSPLIT, $0-48
	MOVQ plane+0(FP), DI
	MOVQ lines+16(FP), DX
	MOVQ coefficients+24(FP), BX
	MOVQ by+32(FP), AX
	MOVQ strides_line(AX), R11
	MOVQ strides_element(AX), R8
	MOVQ strides_tap(AX), R9
	LEAQ (R9)(R9*2), R10
	SHLQ $3, R9
	MOVQ w+40(FP), AX
	WEIGHTS

line:
	MOVQ BX, SI
	MOVQ across+8(FP), CX

element:
	VBROADCASTSD (SI), Y0
	VBROADCASTSD (SI)(R9*1), Y1
	VBROADCASTSD (SI)(R9*2), Y2
	VBROADCASTSD (SI)(R10*8), Y3
	VMULPD       Y4, Y0, Y0
	VFMADD231PD  Y5, Y1, Y0
	VFMADD231PD  Y6, Y2, Y0
	VFMADD231PD  Y7, Y3, Y0
	VMOVUPD      Y0, (DI)
	ADDQ         $32, DI
	LEAQ         (SI)(R8*8), SI
	DECQ         CX
	JNZ          element
	LEAQ         (BX)(R11*8), BX
	DECQ         DX
	JNZ          line
	VZEROUPPER
	RET

// func combineAVX2(dst *Quad, across, lines int, plane *Quad, low int, stencils *stencil)
TEXT ·combineAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ across+8(FP), R9
	MOVQ lines+16(FP), DX
	MOVQ stencils+40(FP), BX
	SHLQ $5, R9
	LEAQ (R9)(R9*2), R10

line:
	MOVQ  stencil_weights(BX), AX
	WEIGHTS
	MOVQ  stencil_first(BX), SI
	SUBQ  low+32(FP), SI
	IMULQ R9, SI
	ADDQ  plane+24(FP), SI
	MOVQ  across+8(FP), CX

element:
	VMULPD      (SI), Y4, Y0
	VFMADD231PD (SI)(R9*1), Y5, Y0
	VFMADD231PD (SI)(R9*2), Y6, Y0
	VFMADD231PD (SI)(R10*1), Y7, Y0
	VMOVUPD     Y0, (DI)
	ADDQ        $32, DI
	ADDQ        $32, SI
	DECQ        CX
	JNZ         element
	ADDQ        $stencil__size, BX
	DECQ        DX
	JNZ         line
	VZEROUPPER
	RET

// func finishAVX2(dst *float64, to *outlet, places *place, rows int, lines *Quad, across, low int, stencils *stencil)
TEXT ·finishAVX2(SB), NOSPLIT, $0-64
	MOVQ dst+0(FP), DI
	MOVQ to+8(FP), AX
	MOVQ outlet_step(AX), R8
	MOVQ outlet_gap(AX), R9
	MOVQ outlet_last(AX), R10
	SHLQ $3, R9
	MOVQ places+16(FP), BX
	MOVQ rows+24(FP), CX
	MOVQ lines+32(FP), R11
	MOVQ across+40(FP), R12
	MOVQ low+48(FP), AX
	SHLQ $5, AX
	SUBQ AX, R11
	MOVQ stencils+56(FP), R13
	XORL AX, AX

row:
	MOVL  place_line(BX), SI
	MOVL  place_stencil(BX), DX
	IMULQ R12, SI
	IMULQ $stencil__size, DX
	ADDQ  stencil_first(R13)(DX*1), SI
	SHLQ  $5, SI

	// Most rows have the weights of the one before.
	CMPQ AX, stencil_weights(R13)(DX*1)
	JNE  load

weigh:
	VMULPD       (R11)(SI*1), Y4, Y0
	VFMADD231PD  32(R11)(SI*1), Y5, Y0
	VFMADD231PD  64(R11)(SI*1), Y6, Y0
	VFMADD231PD  96(R11)(SI*1), Y7, Y0
	VEXTRACTF128 $1, Y0, X1
	VMOVHPD      X1, (DI)(R10*8)
	VMOVSD       X0, (DI)
	VMOVHPD      X0, (DI)(R9*1)
	VMOVSD       X1, (DI)(R9*2)
	LEAQ         (DI)(R8*8), DI
	ADDQ         $place__size, BX
	DECQ         CX
	JNZ          row
	VZEROUPPER
	RET

load:
	MOVQ stencil_weights(R13)(DX*1), AX
	WEIGHTS
	JMP  weigh
