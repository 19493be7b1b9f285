const fs = require("fs");
const ts = require("typescript");

for (const path of fs.readFileSync(0, "utf8").trim().split("\n")) {
  const text = fs.readFileSync(path, "utf8").replace(/[\u2028\u2029]/g, " ");
  const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest);
  const ends = [];
  const pending = [file];
  while (pending.length) {
    const node = pending.pop();
    if (ts.isDecorator(node)) continue;
    if ((ts.isFunctionLike(node) && node.body) || ts.isClassStaticBlockDeclaration(node))
      ends.push(file.getLineAndCharacterOfPosition(node.end - 1).line + 1);
    ts.forEachChild(node, (child) => void pending.push(child));
  }
  console.log(file.parseDiagnostics.length ? "invalid" : ends.join(" "));
}
