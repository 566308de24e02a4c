const find = (selector) => document.querySelector(selector)
const element = (tag, properties) => Object.assign(document.createElement(tag), properties)

let user
let feed

function say(text) {
  find('#status').textContent = text
}

async function api(method, path, body) {
  const isJson = body && !(body instanceof FormData)
  const response = await fetch(`api/${path}`, {
    method,
    headers: isJson ? { 'content-type': 'application/json' } : {},
    body: isJson ? JSON.stringify(body) : body,
  })
  const data = response.status === 204 ? undefined : await response.json()
  if (!response.ok) throw new Error(data.issues?.[0].message ?? data.message)
  return data
}

function noteItem({ id, text, author, attachment }) {
  const item = element('li')
  item.append(element('span', { textContent: `${author}: ${text}` }))
  if (attachment) item.append(element('a', { textContent: attachment, href: `api/notes/${id}/attachment` }))
  const remove = () => api('DELETE', `notes/${id}`).then(showNotes)
  if (author === user) item.append(element('button', { textContent: 'Delete', onclick: remove }))
  return item
}

async function showNotes() {
  find('#notes').replaceChildren(...(await api('GET', 'notes')).map(noteItem))
}

function show(session) {
  user = session?.name
  find('#sign-in').hidden = !!user
  find('main').hidden = !user
  find('#user').textContent = user
  feed?.close()
  if (!user) return
  feed = new EventSource('api/notes/feed')
  feed.onopen = showNotes
  feed.onmessage = ({ data }) => {
    say(data)
    return showNotes()
  }
}

function onSubmit(selector, action) {
  const form = find(selector)
  form.onsubmit = async (event) => {
    event.preventDefault()
    await action(new FormData(form))
    form.reset()
  }
}

onSubmit('#sign-in', async (form) => show(await api('POST', 'session', { name: form.get('name') })))
onSubmit('#add', async (form) => {
  const { id } = await api('POST', 'notes', { text: form.get('text') })
  if (form.get('file').name) await api('PUT', `notes/${id}/attachment`, form)
})
find('#sign-out').onclick = () => api('DELETE', 'session').then(show)
addEventListener('unhandledrejection', ({ reason }) => say(reason.message))

api('GET', 'session').then(show, () => show())
