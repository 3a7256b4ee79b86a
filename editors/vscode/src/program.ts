// Running nexasm.

import { spawn } from "node:child_process";
import * as vscode from "vscode";

export interface Printed {
    stdout: string;
    stderr: string;
}

export function programPath(): string {
    return vscode.workspace.getConfiguration("nexasm").get<string>("path") || "nexasm";
}

/** Rejects only if the program does not start: a failed build is told by what it prints. */
export function run(args: string[], cwd?: string, cancel?: vscode.CancellationToken): Promise<Printed> {
    return new Promise((resolve, reject) => {
        const child = spawn(programPath(), args, { cwd, windowsHide: true, stdio: ["ignore", "pipe", "pipe"] });
        const printed: Printed = { stdout: "", stderr: "" };
        child.stdout.setEncoding("utf8").on("data", (text: string) => (printed.stdout += text));
        child.stderr.setEncoding("utf8").on("data", (text: string) => (printed.stderr += text));
        const listener = cancel?.onCancellationRequested(() => child.kill());
        child.on("error", reject).on("close", () => {
            listener?.dispose();
            resolve(printed);
        });
    });
}

/** The lines that are JSON objects. What the source itself prints may lie between them. */
export function jsonLines<T>(text: string): T[] {
    return text.split("\n").flatMap((line) => {
        try {
            return line.startsWith("{") ? [JSON.parse(line) as T] : [];
        } catch {
            return [];
        }
    });
}
