using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

while (Console.ReadLine() is string path)
{
    var tree = CSharpSyntaxTree.ParseText(File.ReadAllText(path), new(LanguageVersion.Preview));
    var ends = tree.GetRoot().DescendantNodes().Where(IsFunction).Select(node =>
        tree.GetLineSpan(node.Span).EndLinePosition.Line + 1 + (node is AnonymousFunctionExpressionSyntax ? "?" : ""));
    var invalid = tree.GetDiagnostics().Any(problem => problem.Severity == DiagnosticSeverity.Error);
    Console.WriteLine(invalid ? "invalid" : string.Join(" ", ends));
}

static bool IsFunction(SyntaxNode node) => node switch
{
    BaseMethodDeclarationSyntax method => method.Body != null || method.ExpressionBody != null,
    AccessorDeclarationSyntax accessor => accessor.Body != null || accessor.ExpressionBody != null,
    PropertyDeclarationSyntax property => property.ExpressionBody != null,
    IndexerDeclarationSyntax indexer => indexer.ExpressionBody != null,
    _ => node is LocalFunctionStatementSyntax or AnonymousFunctionExpressionSyntax,
};
