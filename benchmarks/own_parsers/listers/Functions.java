import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.util.*;
import javax.tools.*;

class Functions {
  public static void main(String[] arguments) throws Exception {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    StandardJavaFileManager files = compiler.getStandardFileManager(null, null, null);
    for (String path : new String(System.in.readAllBytes()).split("\n")) {
      var problems = new DiagnosticCollector<JavaFileObject>();
      var options = List.of("-proc:none");
      var task = (JavacTask) compiler.getTask(null, files, problems, options, null, files.getJavaFileObjects(path));
      CompilationUnitTree unit = task.parse().iterator().next();
      SourcePositions positions = Trees.instance(task).getSourcePositions();
      var ends = new StringJoiner(" ");
      new TreeScanner<Void, Void>() {
        @Override
        public Void scan(Tree node, Void none) {
          boolean lambda = node instanceof LambdaExpressionTree;
          if (lambda
              || node instanceof MethodTree method && method.getBody() != null
              || node instanceof BlockTree block && block.isStatic())
            ends.add(unit.getLineMap().getLineNumber(positions.getEndPosition(unit, node) - 1) + (lambda ? "?" : ""));
          return super.scan(node, none);
        }
      }.scan(unit, null);
      boolean invalid = problems.getDiagnostics().stream().anyMatch(d -> d.getKind() == Diagnostic.Kind.ERROR);
      System.out.println(invalid ? "invalid" : ends);
    }
  }
}
