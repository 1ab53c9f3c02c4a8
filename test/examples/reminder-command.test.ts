import { expect, test } from "vitest";
import { readCommand } from "../../examples/reminder-bot/command.js";

const mention = '<span class="h-card"><a href="https://bot.example/users/remind">@<span>remind</span></a></span>';

test.each([
  [`<p>${mention} 10m check the oven</p>`, 600_000, "check the oven"],
  [`<p>${mention}&nbsp;1H30m<br>tea &amp; cake</p><p>for two</p>`, 5_400_000, "tea &amp; cake for two"],
  ["@remind@bot.example 2d", 172_800_000, "the time is up"],
  ["5s <script>alert(1)</script> <<b>img src=x onerror=y>", 5000, "&lt;img src=x onerror=y&gt;"],
])("the bot reads %s", (html, delayMs, subject) => {
  expect(readCommand(html)).toEqual({ delayMs, subject });
});

test.each(["", "@remind", "@remind hello 10m", "@remind 0s now", "@remind 400d later"])("%j is no command", (html) => {
  expect(readCommand(html)).toBeUndefined();
});
