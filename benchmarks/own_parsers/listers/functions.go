package main

import (
	"bufio"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
)

func main() {
	for paths := bufio.NewScanner(os.Stdin); paths.Scan(); {
		files, ends := token.NewFileSet(), []any{}
		tree, err := parser.ParseFile(files, paths.Text(), nil, parser.SkipObjectResolution)
		if err != nil {
			fmt.Println("invalid")
			continue
		}
		ast.Inspect(tree, func(node ast.Node) bool {
			declared, named := node.(*ast.FuncDecl)
			if _, literal := node.(*ast.FuncLit); literal || named && declared.Body != nil {
				ends = append(ends, files.PositionFor(node.End()-1, false).Line)
			}
			return true
		})
		fmt.Println(ends...)
	}
}
