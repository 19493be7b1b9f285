// Starts `faultcast lsp`. Everything that the user sees comes from the server.
"use strict";

const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let restarts = Promise.resolve();

function inVirtualEnvironment() {
  const program = process.platform === "win32" ? "Scripts/faultcast.exe" : "bin/faultcast";
  return (vscode.workspace.workspaceFolders ?? [])
    .flatMap((folder) => [".venv", "venv"].map((name) => path.join(folder.uri.fsPath, name, program)))
    .find((candidate) => fs.existsSync(candidate));
}

function expanded(file) {
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? "";
  return file.replace("${workspaceFolder}", () => folder).replace(/^~(?=[/\\])/, () => os.homedir());
}

function programOf(settings) {
  return expanded(settings.get("path") || inVirtualEnvironment() || "faultcast");
}

function reportOptions(settings) {
  return ["lint", "crashes"].flatMap((name) =>
    [settings.get(name) ?? []].flat().filter(Boolean).map((file) => `--${name}=${expanded(file)}`),
  );
}

async function start(context, outputChannel) {
  const settings = vscode.workspace.getConfiguration("faultcast");
  const command = programOf(settings);
  const languages = context.extension.packageJSON.activationEvents.map((event) => event.split(":")[1]);
  client = new LanguageClient(
    "faultcast",
    "Faultcast",
    { command, args: ["lsp", ...reportOptions(settings)] },
    {
      documentSelector: languages.map((language) => ({ scheme: "file", language })),
      initializationOptions: { diagnostics: settings.get("diagnostics"), lenses: settings.get("lenses") },
      outputChannel,
    },
  );
  try {
    await client.start();
  } catch {
    const message = `Cannot start "${command}". Install Faultcast, or set faultcast.path to where it is.`;
    vscode.window.showErrorMessage(message, "Open settings").then((chosen) => {
      if (chosen) vscode.commands.executeCommand("workbench.action.openSettings", "faultcast.path");
    });
  }
}

async function deactivate() {
  // A server that does not answer in time is ended by the client, which then reports that as an error.
  if (client?.isRunning()) await client.stop().catch(() => {});
  client = undefined;
}

function activate(context) {
  const outputChannel = vscode.window.createOutputChannel("Faultcast", { log: true });
  // One after another, so that quick changes to the settings never leave two servers running.
  const restart = () => (restarts = restarts.then(deactivate).then(() => start(context, outputChannel)));
  context.subscriptions.push(
    outputChannel,
    vscode.commands.registerCommand("faultcast.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("faultcast") && restart()),
  );
  return restart();
}

module.exports = { activate, deactivate };
