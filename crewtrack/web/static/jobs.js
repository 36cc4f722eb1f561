// Moves the bar, and shows the result when the job ends. Without this, "Check again" does the same.
const bar = document.getElementById("progress");
const step = document.getElementById("step");

async function poll() {
  try {
    const answer = await fetch(bar.dataset.address, { cache: "no-store" });
    // Signed out, or the job is gone: the page itself will say which.
    if (answer.redirected || answer.status === 404) return location.reload();
    const job = await answer.json();
    if (job.finished) return location.reload();
    if (job.percent === null) bar.removeAttribute("value");
    else bar.value = job.percent;
    if (step.textContent !== job.step) step.textContent = job.step;
  } catch (error) {
    // The server may be restarting, so keep asking.
  }
  setTimeout(poll, 500);
}

poll();
