package asm_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/sketchgen/sketchgen/asm"
	"github.com/sketchgen/sketchgen/internal/compiler/machine"
	"github.com/sketchgen/sketchgen/internal/compiler/stage"
)

func ExampleEmit() {
	avx2 := asm.Targets(machine.Float32)[1]
	pass := stage.Butterflies{Radix: 2, Live: 2, Stride: 16, Width: 16}
	text, err := asm.Emit(avx2, []stage.Routine{{Name: "join", Stage: pass, Params: stage.Params(avx2, pass)}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(strings.ReplaceAll(string(text), "\t", "    "))
	// Output:
	// // join runs a radix-2 Hadamard pass over 16 columns at stride 16.
	// //
	// //   data[16k + q] = Σⱼ (−1)^popcount(j&k) × data[16j + q], for k < 2, j < 2, q < 16
	// //
	// //   pointers  AX = data
	// //   counters  CX = vectors left
	// //   working   Y0-Y2
	// //   one call  4 vector operations, 4 loads, 4 stores; needs AVX
	// TEXT ·join(SB), $128-8
	//     MOVQ data+0(FP), AX
	//     MOVL $2, CX
	//
	// eachVector:
	//     VMOVUPS (AX), Y0
	//     VMOVUPS 64(AX), Y1
	//     VADDPS  Y1, Y0, Y2
	//     VSUBPS  Y1, Y0, Y0
	//     VMOVUPS Y2, (AX)
	//     VMOVUPS Y0, 64(AX)
	//     ADDQ    $32, AX
	//     DECL    CX
	//     JNZ     eachVector
	//
	//     VZEROUPPER
	//     RET
}
