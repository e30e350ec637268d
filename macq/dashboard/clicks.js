// A link or a download would go ahead without what was typed just before it. So each first presses a hidden button,
// which takes the values of all the page's controls to the server, and is clicked again once the page has caught up.
if (!window.macqFollow) {
  const LINKS = '[data-testid="stPageLink-NavLink"]';
  const DOWNLOADS = '[data-testid="stDownloadButton"] button';
  const server = () => ({ ...document.querySelector("[data-visitor]")?.dataset });
  const isIdle = () => document.querySelector('[data-test-script-state="notRunning"]');
  const click = (kind, label) =>
    [...document.querySelectorAll(kind)].find((each) => each.offsetParent && each.textContent === label)?.click();

  window.macqFollow = (label) => click(LINKS, label);

  const hold = (event) => {
    const kind = [LINKS, DOWNLOADS].find((each) => event.target.closest?.(each));
    const catchUp = document.querySelector(".st-key-catch-up button");
    if (!kind || !catchUp || !event.isTrusted) return;
    event.preventDefault();
    event.stopPropagation();
    const label = event.target.closest(kind).textContent;
    const before = server();
    catchUp.click();
    clearInterval(window.macqWaiting);
    window.macqWaiting = setInterval(() => {
      const now = server();
      const hasRestarted = now.visitor && now.visitor !== before.visitor;
      if (!(hasRestarted || Number(now.caughtUp) > Number(before.caughtUp))) return;
      if (kind === DOWNLOADS && !isIdle()) return;
      clearInterval(window.macqWaiting);
      // A restarted server may have other data, which the page now says.
      if (kind === LINKS || !hasRestarted) click(kind, label);
    }, 20);
  };
  document.addEventListener("click", hold, true);
}
