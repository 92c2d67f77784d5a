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
	pass := stage.Butterflies{Radix: 2, Live: 2, Stride: 8, Width: 8}
	text, err := asm.Emit(avx2, []stage.Routine{{Name: "join", Stage: pass, Params: stage.Params(avx2, pass)}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(strings.ReplaceAll(string(text), "\t", "    "))
	// Output:
	// // join runs a radix-2 Hadamard pass over 8 columns at stride 8.
	// //
	// //   data[8k + q] = Σⱼ (−1)^popcount(j&k) × data[8j + q], for k < 2, j < 2, q < 8
	// //
	// //   AX     the address of data
	// //   Y0-Y2  working values
	// //
	// // A call makes 2 vector operations, 2 loads and 2 stores. It needs AVX.
	// TEXT ·join(SB), $128-8
	//     MOVQ    data+0(FP), AX
	//     VMOVUPS (AX), Y0
	//     VMOVUPS 32(AX), Y1
	//     VADDPS  Y1, Y0, Y2
	//     VSUBPS  Y1, Y0, Y0
	//     VMOVUPS Y2, (AX)
	//     VMOVUPS Y0, 32(AX)
	//     VZEROUPPER
	//     RET
}
