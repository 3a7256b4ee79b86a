// Starts the language server, and hands its builds to the test panel.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { programPath, run } from "./program";
import { type Build, TestPanel } from "./tests";

// Ours, and those of the other Z80 extensions, one of which may have claimed the file.
const LANGUAGES = ["nexasm", "asm-collection", "asm-z80-sjasmplus", "z80-asm", "z80-macroasm"];


// The standard library lies inside the program, so its files have URIs of their own.
const LIBRARY_SCHEME = "nexasm";

let client: LanguageClient | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
    const tests = new TestPanel(async () => (await client?.sendRequest<Build[]>("nexasm/builds")) ?? []);
    const restart = async (): Promise<void> => {
        await deactivate();
        await start();
        tests.refreshSoon();
    };
    const noteDocument = (document: vscode.TextDocument): void => {
        if (LANGUAGES.includes(document.languageId) || document.fileName.endsWith("nexasm.toml")) {
            tests.refreshSoon();
        }
    };
    context.subscriptions.push(
        tests,
        vscode.commands.registerCommand("nexasm.restart", restart),
                vscode.workspace.registerTextDocumentContentProvider(LIBRARY_SCHEME, { provideTextDocumentContent: libraryText }),
        vscode.workspace.onDidOpenTextDocument(noteDocument),
        vscode.workspace.onDidSaveTextDocument(noteDocument),
        vscode.workspace.onDidChangeConfiguration(async (change) => {
            if (change.affectsConfiguration("nexasm.path")) {
                await restart();
            }
        }),
    );
    await restart();
}

export async function deactivate(): Promise<void> {
    const running = client;
    client = undefined;
    await running?.dispose();
}

async function start(): Promise<void> {
    const problem = await run(["--help"]).then(
        ({ stdout }) => (/^\s+lsp\b/m.test(stdout) ? undefined : "is too old to have a language server"),
        () => "was not found",
    );
    if (problem !== undefined) {
        void explain(`"${programPath()}" ${problem}. Install nexasm on the PATH, or give its path in the settings.`);
        return;
    }
    client = new LanguageClient(
        "nexasm",
        { command: programPath(), args: ["lsp", "--stdio"] },
        {
            documentSelector: [
                ...LANGUAGES.map((language) => ({ scheme: "file", language })),
                { scheme: "file", pattern: "**/nexasm.toml" },
                { scheme: LIBRARY_SCHEME },
            ],
            initializationOptions: { inlayHints: vscode.workspace.getConfiguration("nexasm").get("inlayHints") },
            synchronize: { configurationSection: "nexasm" },
        },
    );
    await client.start();
}

async function libraryText(uri: vscode.Uri): Promise<string | undefined> {
    return (await client?.sendRequest<{ text: string }>("workspace/textDocumentContent", { uri: uri.toString() }))?.text;
}

async function explain(message: string): Promise<void> {
    if (await vscode.window.showErrorMessage(message, "Open Settings")) {
        await vscode.commands.executeCommand("workbench.action.openSettings", "nexasm.path");
    }
}
