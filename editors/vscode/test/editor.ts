// Drives the packaged extension in a real VS Code. `.ci/vscode` starts that, and passes its address and project.

import { writeFileSync, readFileSync } from "node:fs";
import assert from "node:assert";
import { chromium, type Page } from "playwright-core";

const [address, project, pictures] = process.argv.slice(2);

const SOURCE = `        DEVICE ZXSPECTRUMNEXT
        ORG $8000

        MODULE score
; Adds A to the points, which stop at 255.
award:  ld hl, points
        add a, (hl)
        jr nc, .store
        ld a, 255
.store: ld (hl), a
        ret
points: DB 0
        ENDMODULE

UT_adds:
        ld a, 20
        call score.award
        ret     ; ASSERTION b@(score.points) == 20
UT_stops:
        ld a, 200
        call score.award
        call score.award
        ret     ; ASSERTION A == 254
`;

async function command(page: Page, text: string): Promise<void> {
    await page.keyboard.press("F1");
    await page.locator(".quick-input-box input").fill(text);
    await page.locator(".quick-input-list .monaco-list-row").first().waitFor();
    await page.waitForTimeout(1000);
    await page.keyboard.press("Enter");
}

async function drive(page: Page): Promise<void> {
    const see = (selector: string, hasText?: string): Promise<void> => page.locator(selector, { hasText }).first().waitFor();
    await page.goto(`${address}/?folder=${project}`);
    await page.getByRole("treeitem", { name: "main.asm" }).click();
    await see(".view-line", "10T");
    await see(".testing-run-glyph");

    await command(page, ">Test: Focus on Test Explorer View");
    await see(".test-explorer .monaco-list-row", "main.asm");
    await command(page, ">Test: Run All Tests");
    await see(".testing-run-glyph.codicon-testing-passed-icon");
        await page.locator(".test-explorer .monaco-tl-twistie").first().click();
    await page.keyboard.press("Control+J");
    await see(".testing-run-glyph.codicon-testing-failed-icon");
    await command(page, ">View: Focus Active Editor Group");

    await command(page, ":17:22");
    await page.keyboard.press("F2");
    await page.locator("input.rename-input").fill("add_points");
    await page.keyboard.press("Enter");
    await see(".view-line", "add_points:");
    await page.keyboard.press("Control+S");
    await page.waitForTimeout(2000);
    assert.equal(readFileSync(`${project}/main.asm`, "utf8"), SOURCE.replaceAll("award", "add_points"));

    await command(page, ":21:22");
    await command(page, ">Show or Focus Hover");
    await see(".monaco-hover", "Adds A to the points");
    await page.screenshot({ path: `${pictures}/vscode.png` });
    await page.keyboard.press("Escape");

    await page.keyboard.press("F9");
    await see(".codicon-debug-breakpoint");
    await page.keyboard.type("x");
    await see(".squiggly-error");

    await command(page, ">Preferences: Open Workspace Settings (JSON)");
    await see(".tab", "settings.json");
    writeFileSync(`${project}/.vscode/settings.json`, '{ "nexasm.path": "no-such-nexasm" }');
    await see(".notification-list-item", "was not found");
}

async function main(): Promise<void> {
    writeFileSync(`${project}/main.asm`, SOURCE);
    const browser = await chromium.launch({ executablePath: "/usr/bin/chromium" });
    const page = await browser.newPage({ viewport: { width: 1150, height: 580 } });
    page.setDefaultTimeout(30_000);
    try {
        await drive(page);
        console.log("VS Code: ok");
    } catch (failure) {
        await page.screenshot({ path: `${pictures}/failure.png` });
        throw failure;
    } finally {
        await browser.close();
    }
}

void main();
