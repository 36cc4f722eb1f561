// Pages work without this. It adds a date picker, and keeps what was typed through Back,
// a change of language and a sign-in that has ended.
"use strict";
(function () {
  const all = (selector, within) => Array.from((within || document).querySelectorAll(selector));

  all("input.day").forEach(function (typed) {
    const box = document.createElement("span");
    const picker = document.createElement("input");
    box.className = "with-picker";
    picker.type = "date";
    picker.tabIndex = -1; // the keyboard types the date
    picker.setAttribute("aria-hidden", "true");
    picker.addEventListener("focus", () => (picker.value = typed.value.split(".").reverse().join("-")));
    picker.addEventListener("change", function () {
      typed.value = picker.value.split("-").reverse().join(".");
      typed.dispatchEvent(new Event("input", { bubbles: true }));
    });
    const hadFocus = document.activeElement === typed;
    typed.replaceWith(box);
    box.append(typed, picker);
    if (hadFocus) typed.focus();
  });

  // What was typed, for each page in the tab's history. The last is flagged if it was interrupted.
  const KEY = "crewtrack-typed";
  const MOST_PAGES = 20;
  const { user, here } = document.body.dataset;
  let pages = JSON.parse(sessionStorage.getItem(KEY)) || [];
  const store = () => sessionStorage.setItem(KEY, JSON.stringify(pages.slice(-MOST_PAGES)));
  if (!user) {
    pages = pages.filter((page) => page.left).map((page) => Object.assign(page, { left: "interrupted" }));
    store();
    return;
  }

  const forms = all("main form").filter((form) => form.elements.once && form.method === "post");
  const isTick = (input) => input.type === "checkbox" || input.type === "radio";
  const keyOf = (input) => input.name + (isTick(input) ? "=" + input.value : "");
  const inputsOf = (form) =>
    all("input[name], select[name], textarea[name]", form).filter(
      (input) => input.type !== "password" && input.type !== "file" && input.name !== "csrf_token"
    );

  function remember(left) {
    const typed = forms.map(function (form) {
      const values = {};
      inputsOf(form).forEach((input) => (values[keyOf(input)] = isTick(input) ? input.checked : input.value));
      return values;
    });
    pages = pages.filter((page) => page.user === user && page.id !== history.state);
    pages.forEach((page) => delete page.left);
    if (forms.length) pages.push({ id: history.state, user, here, typed, left });
    store();
  }

  function restore(form, values) {
    const inputs = inputsOf(form);
    // Rows may have come or gone since. Then only `once` is kept, by which the server knows a repeat.
    const isSame = inputs.every((input) => keyOf(input) in values);
    inputs.forEach(function (input) {
      if (isSame || input.name === "once") input[isTick(input) ? "checked" : "value"] = values[keyOf(input)];
    });
  }

  const visit = performance.getEntriesByType("navigation")[0];
  const wentBack = visit && visit.type === "back_forward";
  const kept = pages.find((page) => (wentBack ? page.id === history.state : page.left === "interrupted"));
  if (kept && kept.user === user && kept.here === here && kept.typed.length === forms.length) {
    forms.forEach((form, number) => restore(form, kept.typed[number]));
  }
  // This also makes the entry a plain address, so Back never asks to send a form again.
  history.replaceState(history.state || String(Math.random()), "", (here || location.pathname) + location.hash);
  remember();
  forms.forEach(function (form) {
    form.addEventListener("change", () => remember());
    form.addEventListener("submit", () => remember("sent"));
  });
  all(".language form").forEach((form) => form.addEventListener("submit", () => remember("interrupted")));
})();
