// What the console does in the browser: open dialogs, apply filters, and refresh without getting in the way.
'use strict';

window.countersign = (() => {
  const one = (selector) => document.querySelector(selector);
  const dialogIsOpen = () => Boolean(PrimeFaces.widgets.dialog?.isVisible());
  // PrimeFaces sets up its commands and their nonce on jQuery's ready, which can come after the first click.
  // A command's promise is not returned, since jQuery would throw its rejection as an uncaught error.
  const whenReady = (action) => $(() => { action(); });
  let paused = false;
  let focused = null;
  let typing = 0;
  /** The dialog that was asked for last: its name and subject, and its fields as they were last sent. */
  let draft = null;
  /** Whether the open dialog waits for the answer to its action. */
  let sending = false;

  /** Leaves a toast, or the draft of an action that did not happen, for the next page that this tab loads. */
  function passOn(handover) {
    sessionStorage.setItem('handover', JSON.stringify({ ...handover, user: one('.side footer strong').textContent, path: location.pathname }));
  }

  function takeOver() {
    const handover = JSON.parse(sessionStorage.getItem('handover'));
    sessionStorage.removeItem('handover');
    if (handover?.user !== one('.side footer strong').textContent) {
      return;
    }
    if (handover.toast) {
      PF('toasts').renderMessage({ summary: handover.toast, detail: '', severity: 'info' });
    }
    const opener = handover.path === location.pathname && findOpener(handover.draft);
    if (opener) {
      open(opener, handover);
    } else {
      say('#notice', handover.failure);
    }
  }

  function findOpener(wanted) {
    return [...document.querySelectorAll('[data-dialog]')].find(
      ({ dataset }) => dataset.dialog === wanted?.dialog && dataset.subject === wanted?.subject);
  }

  function open(button, resumed) {
    const { dialog, subject } = button.dataset;
    focused = button;
    draft = { dialog, subject, resumed };
    say('#notice', '');
    whenReady(() => openDialog([{ name: 'dialog', value: dialog }, { name: 'subject', value: subject ?? '' }]));
  }

  /** Hidden fields count too, so that a restored form cannot overwrite what someone else has changed since. */
  const fieldsOf = (form) => [...form.elements].filter(
    (field) => field.name && !field.matches('button, [type=password]') && !/^(jakarta|primefaces)\./.test(field.name));

  function saveDraft(form) {
    if (form.id === draft?.dialog) {
      draft.fields = fieldsOf(form).map(({ name, value, checked }) => ({ name, value, checked }));
      draft.hadSecret = [...form.querySelectorAll('[type=password]')].some((field) => field.value);
      draft.expanded = Boolean(form.querySelector('details[open]'));
    }
  }

  function restoreDraft(form, { fields = [], expanded }) {
    const editor = form.querySelector('.rule-editor');
    if (editor && fields.length > 0) {
      editor.querySelector('ol').replaceChildren();
      fields.filter(({ name }) => name === 'rule-callers').forEach(() => addRule(editor));
    }
    for (const field of fieldsOf(form)) {
      const tick = field.matches('[type=checkbox], [type=radio]');
      const at = fields.findIndex(({ name, value }) => name === field.name && (!tick || value === field.value));
      if (at >= 0) {
        const [saved] = fields.splice(at, 1);
        Object.assign(field, tick ? { checked: saved.checked } : { value: saved.value });
      }
    }
    form.querySelectorAll('details').forEach((more) => { more.open ||= expanded; });
  }

  /** A refresh replaces the live regions, and would take a selection in them with it, or a focus that refocus cannot restore. */
  function isBusy() {
    const selection = getSelection();
    const selecting = !selection.isCollapsed && selection.anchorNode?.parentElement?.closest('.live');
    return dialogIsOpen() || Boolean(selecting || one('.live :focus-visible:not([data-dialog]), .live:active, .live details[open]'));
  }

  function mayRefresh() {
    const waiting = paused || document.hidden || isBusy();
    one('#pause').textContent = waiting ? 'Paused' : 'Live';
    one('#pause').classList.toggle('waiting', waiting);
    // This refresh is in the queue already. It gives way to whatever waits behind it.
    return !waiting && PrimeFaces.ajax.Queue.requests.length <= 1;
  }

  /** In a dialog that follows another, a repeated Enter must not close it: it may show a secret, and only once. */
  function focusDialog(follows) {
    const dialog = one('#dialog');
    const fields = [...dialog.querySelectorAll('.field :is(input, select, textarea)')].filter((field) => !field.closest('details'));
    const otherwise = follows ? dialog.querySelector('[data-copy]') ?? dialog.querySelector('h2') : dialog.querySelector('[data-close]');
    (dialog.querySelector('[data-focus=first] :is(textarea, button)') ?? fields[0] ?? otherwise)?.focus();
  }

  function dialogOpened(result) {
    if (result && one('#dialog form')) {
      const resumed = draft?.resumed;
      if (resumed?.failure) {
        restoreDraft(one('#dialog form'), resumed.draft);
        say('#dialog [data-trouble]', `${resumed.failure} ${resumed.draft.hadSecret ? 'Type the secret again' : 'Check this'}, and try again.`);
      }
      delete draft?.resumed;
      // focusDialog sets the focus. PrimeFaces would move it again 50 ms later, out of a field that is being filled.
      PF('dialog').applyFocus = () => {};
      PF('dialog').show();
      // PrimeFaces would go back there some time after closing, perhaps out of the next dialog.
      PF('dialog').focusedElementBeforeDialogOpened = null;
    }
  }

  function dialogClosed() {
    // It may have shown a secret.
    one('#dialog-body').replaceChildren();
    refocus();
  }

  /** Back to the button that had the focus, or to its like if a refresh has replaced it. */
  function refocus() {
    (findOpener(focused?.dataset) ?? one('main')).focus({ preventScroll: true });
  }

  function submitted(result) {
    document.querySelectorAll('#dialog [aria-invalid]').forEach((input) => input.removeAttribute('aria-invalid'));
    if (result?.page) {
      passOn({ toast: result.toast });
      location.assign(asLastSeen(result.page));
    } else if (result?.done || result?.next) {
      result.done ? PF('dialog').hide() : focusDialog(true);
      refreshPage();
    } else if (result?.field) {
      document.querySelectorAll('.rule-editor li').forEach((rule, index) => { rule.dataset.field = `rule-${index + 1}`; });
      const input = one(`#dialog [data-field="${CSS.escape(result.field)}"] :is(input, select, textarea)`);
      input?.closest('details')?.setAttribute('open', '');
      input?.setAttribute('aria-invalid', 'true');
      input?.focus();
    } else if (result && !('field' in result || result.validationFailed || result.redirect)) {
      say('#dialog [data-trouble]', 'This attempt did nothing, but an earlier one may have worked. Close this dialog and check.');
    }
  }

  function setParameters(parameters) {
    const address = new URL(location.href);
    for (const [name, value] of Object.entries(parameters)) {
      value ? address.searchParams.set(name, value) : address.searchParams.delete(name);
    }
    if (address.href !== location.href) {
      history.replaceState(null, '', address);
    }
    sessionStorage.setItem(address.pathname, address.search);
  }

  /** The address of a list, with the filters and the page that it last had in this tab. */
  function asLastSeen(page) {
    const address = new URL(page, location.href);
    address.search ||= sessionStorage.getItem(address.pathname) ?? '';
    return address;
  }

  /** Where a table does not fit, each row becomes a block, and each cell shows its column's heading. */
  function fitTables() {
    for (const table of document.querySelectorAll('table:has(thead)')) {
      const headings = [...table.querySelectorAll('thead th')].map((cell) => cell.textContent.trim().replace(/^Actions$/, ''));
      table.querySelectorAll('tbody td:not([colspan])').forEach((cell) => { cell.dataset.label = headings[cell.cellIndex] ?? ''; });
      if (innerWidth <= 600 || table.offsetWidth > table.parentElement.clientWidth) {
        document.body.classList.add('stacked');
      }
    }
  }

  function refreshed(event, xhr, request, result) {
    // Requests are sent one at a time.
    sending = false;
    if (result?.tablePage) {
      setParameters({ page: result.tablePage > 1 ? result.tablePage : '', sort: result.tableSort });
    }
    fitTables();
    if (!dialogIsOpen() && focused?.dataset.dialog && !focused.isConnected && document.activeElement === document.body) {
      refocus();
    }
  }

  /** Keeps the address in step with the filters, so that it can be reloaded or passed on. */
  function filter() {
    const fields = [...document.querySelectorAll('#filters [data-field]')];
    setParameters(Object.fromEntries(fields.map((field) => [field.dataset.field, field.querySelector('input, select').value.trim()])));
    whenReady(() => applyFilters());
  }

  function addRule(editor) {
    const rules = editor.querySelector('ol');
    rules.append(editor.querySelector('template').content.cloneNode(true));
    rules.lastElementChild.querySelector('textarea').focus();
  }

  async function copy(button) {
    const text = button.parentElement.querySelector('pre');
    getSelection().selectAllChildren(text);
    // The clipboard is there over HTTPS and on loopback only; elsewhere the text is left selected.
    const copied = await navigator.clipboard?.writeText(text.textContent).then(() => true, () => false);
    button.textContent = copied ? 'Copied' : 'Press Ctrl+C';
  }

  /** One byte over the limit is enough for the server to refuse the file, and to forget the one before it. */
  function upload(input) {
    const [file] = input.files;
    if (file) {
      const start = new DataTransfer();
      start.items.add(new File([file.slice(0, Number(input.dataset.maxBytes) + 1)], file.name));
      input.files = start.files;
      say('#notice', '');
      whenReady(() => uploadFile());
    }
  }

  /** Otherwise choosing the same file again, once it is mended, would be no change. */
  function uploaded() {
    one('input[type=file]').value = '';
  }

  function say(selector, message) {
    Object.assign(one(selector) ?? {}, { textContent: message ?? '', hidden: !message });
  }

  const sourceOf = (request) => request.source?.id ?? String(request.source);
  const isFromDialog = (request) => sourceOf(request).startsWith(`${one('#dialog form')?.id}:`);
  const isUpload = (request) => sourceOf(request).startsWith('upload:');

  /** The server no longer knows this page or this login. The next page takes up what was asked for. */
  function interrupted(request, cause) {
    if (isFromDialog(request)) {
      passOn({ draft, failure: `Nothing was changed, because ${cause}.` });
    } else if (isUpload(request)) {
      passOn({ failure: `The file was not read, because ${cause}. Choose it again.` });
    } else if (sourceOf(request) === 'open') {
      // Only once, or a load balancer that sends each request elsewhere would have the page reload for ever.
      passOn(draft?.resumed ? { failure: `Nothing was changed, because ${cause}.` } : { draft });
    }
  }

  function failed(event, xhr, request) {
    const explained = xhr.getResponseHeader?.('Content-Type')?.startsWith('text/plain');
    const cause = explained ? xhr.responseText : 'The server does not answer.';
    const asked = isFromDialog(request) || isUpload(request) || sourceOf(request) === 'open';
    if ([401, 410].includes(xhr.status) || (xhr.status === 404 && !asked)) {
      if (asked || !dialogIsOpen()) {
        interrupted(request, 'the page had expired');
        location.reload();
      }
    } else if (isFromDialog(request)) {
      // PrimeFaces enables a button again only after an answer.
      document.querySelectorAll('#dialog .ui-state-loading').forEach((button) => {
        PrimeFaces.buttonEndAjaxDisabled(PrimeFaces.getWidgetById(button.id), $(button));
      });
      const refused = xhr.status >= 400 && xhr.status < 500;
      say('#dialog [data-trouble]', `${cause} ${refused ? 'Nothing was changed.' : 'It is not known whether this was done.'}`);
    } else if (asked) {
      say('#notice', `${cause} ${isUpload(request) ? 'The file was not read.' : 'Nothing was changed.'}`);
    } else if (xhr.statusText !== 'abort') {
      say('#trouble', `${cause} What you see may be out of date.`);
    }
  }

  document.addEventListener('click', ({ target, detail: clicks }) => {
    const button = target.closest('button');
    if (button?.dataset.dialog) {
      open(button);
    } else if (button?.matches('[data-close]')) {
      // The second half of a double click can land on the button of the next dialog.
      if (!sending && clicks < 2) {
        PF('dialog').hide();
      }
    } else if (button?.matches('#menu')) {
      button.setAttribute('aria-expanded', button.getAttribute('aria-expanded') !== 'true');
    } else if (button?.matches('[data-copy]')) {
      copy(button);
    } else if (button?.matches('[data-add-rule]')) {
      addRule(button.closest('.rule-editor'));
    } else if (button?.matches('[data-remove-rule]')) {
      button.closest('.rule-editor').querySelector('[data-add-rule]').focus();
      button.closest('li').remove();
    } else if (button?.matches('#pause')) {
      paused = !paused;
      button.setAttribute('aria-pressed', paused);
      mayRefresh();
    }
  });

  document.addEventListener('input', ({ target }) => {
    if (target.closest('#filters')) {
      clearTimeout(typing);
      typing = setTimeout(filter, target.matches('select') ? 0 : 250);
    }
  });

  document.addEventListener('focusin', ({ target }) => {
    if (!target.closest('#dialog')) {
      focused = target;
    }
  });

  document.addEventListener('change', ({ target }) => {
    if (target.matches('input[type=file]')) {
      upload(target);
    }
  });

  document.addEventListener('submit', (event) => {
    if (event.target.matches('#filters')) {
      event.preventDefault();
    }
  });

  document.addEventListener('keydown', (event) => {
    if (event.key === '/' && !event.target.matches('input, textarea, select') && !dialogIsOpen()) {
      event.preventDefault();
      one('main input[type=search]')?.focus();
    }
  });

  document.addEventListener('mouseover', ({ target }) => {
    const shown = target.closest('time');
    if (shown) {
      const time = new Date(shown.dateTime);
      shown.title = `${time.toISOString()}\n${time.toLocaleString(undefined, { timeZoneName: 'short' })}`;
    }
  });

  // The answer to an action must have a dialog to appear in.
  addEventListener('keydown', (event) => sending && event.key === 'Escape' && event.stopPropagation(), true);

  addEventListener('resize', () => {
    document.body.classList.remove('stacked');
    fitTables();
  });

  fitTables();
  setParameters({});
  document.querySelectorAll('a[data-parent]').forEach((link) => { link.href = asLastSeen(link.href); });

  whenReady(() => {
    // The widgets are made by handlers that may come after this one.
    setTimeout(takeOver);
    // A link such as nodes.xhtml#ticket opens that dialog, if the page offers it.
    const wanted = location.hash.slice(1);
    if (['create', 'ticket'].includes(wanted)) {
      history.replaceState(null, '', location.pathname + location.search);
      one(`[data-dialog=${wanted}]`)?.click();
    }
  });

  // Longer than the server waits for its lock on trust.
  $.ajaxSetup({ timeout: 180_000 });
  $(document).on('pfAjaxSend', (event, xhr, request) => {
    if (isFromDialog(request)) {
      sending = true;
      say('#dialog [data-trouble]', '');
      saveDraft(one('#dialog form'));
    }
  });
  $(document).on('pfAjaxSuccess', (event, xhr, request) => {
    say('#trouble', '');
    if (xhr.responseXML?.querySelector('redirect')) {
      interrupted(request, 'your login had ended');
    }
  });
  $(document).on('pfAjaxError', failed);
  $(document).on('pfAjaxComplete', refreshed);

  return { mayRefresh, dialogOpened, dialogClosed, focusDialog, submitted, uploaded };
})();
