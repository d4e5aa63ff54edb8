/** Something that is in a `TaskList` while it runs. */
export interface Task {
  /** Its index in the list, or -1. */
  position: number;
}

/** A set of running tasks, in no order. Every request adds and removes some, and a `Set` takes several times as long. */
export class TaskList<T extends Task> {
  private readonly tasks: T[] = [];

  addTask(task: T): void {
    task.position = this.tasks.push(task) - 1;
  }

  removeTask(task: T): void {
    const last = this.tasks.pop() as T;
    if (last !== task) this.tasks[(last.position = task.position)] = last;
    task.position = -1;
  }

  /** A copy, so tasks may end while it is read. */
  list(): T[] {
    return [...this.tasks];
  }
}
